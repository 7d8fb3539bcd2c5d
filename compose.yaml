# The site on PostgreSQL, with a worker for long runs. docs/running.md says what to put in .env.
x-ubudget: &ubudget
  build: .
  restart: unless-stopped
  volumes:
    - data:/data
  environment:
    DATABASE_URL: postgres://ubudget:${POSTGRES_PASSWORD:?set it in .env}@database/ubudget
    UBUDGET_SECRET_KEY: ${UBUDGET_SECRET_KEY:?set it in .env}
    UBUDGET_URL: ${UBUDGET_URL:-}
    UBUDGET_EMAIL_URL: ${UBUDGET_EMAIL_URL:-}
    UBUDGET_EMAIL_FROM: ${UBUDGET_EMAIL_FROM:-}
    UBUDGET_TIME_ZONE: ${UBUDGET_TIME_ZONE:-UTC}

services:
  site:
    <<: *ubudget
    command: ["ubudget", "serve", "--host", "0.0.0.0", "--processes", "3"]
    ports:
      - 127.0.0.1:8000:8000
    depends_on:
      database: {condition: service_healthy}

  worker:
    <<: *ubudget
    command: ["ubudget", "worker"]
    healthcheck: {disable: true}
    depends_on:
      site: {condition: service_healthy}

  database:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: ubudget
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "ubudget"]
      interval: 5s
      retries: 20
    volumes:
      - database:/var/lib/postgresql/data

volumes:
  data:
  database:
