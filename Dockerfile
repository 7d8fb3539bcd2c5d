FROM python:3.13-slim

ENV UBUDGET_DATA_DIR=/data PYTHONUNBUFFERED=1
COPY . /src
RUN pip install --no-cache-dir -r /src/requirements-server.txt \
    && pip install --no-cache-dir --no-deps /src \
    && rm -r /src \
    && useradd --create-home ubudget \
    && install -d -m 700 -o ubudget /data

USER ubudget
WORKDIR /data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --start-period=60s CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000, timeout=10); c.request('GET', '/healthz'); exit(c.getresponse().status != 200)"]
CMD ["ubudget", "serve", "--host", "0.0.0.0"]
