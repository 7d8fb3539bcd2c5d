FROM python:3.13-slim

ENV UBUDGET_DATA_DIR=/data PYTHONUNBUFFERED=1
COPY . /src
RUN pip install --no-cache-dir -r /src/requirements.txt \
    && pip install --no-cache-dir --no-deps /src \
    && rm -r /src \
    && useradd --create-home ubudget \
    && install -d -o ubudget /data

USER ubudget
VOLUME /data
EXPOSE 8000
HEALTHCHECK CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"]
CMD ["ubudget", "serve", "--host", "0.0.0.0"]
