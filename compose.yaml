# A distributed market. docs/deployment.md explains the settings.
name: nemweb

x-nemweb: &nemweb
  build: .
  image: nemweb
  init: true
  restart: unless-stopped
  environment:
    DATABASE_URL: postgresql://nemweb:${POSTGRES_PASSWORD:?choose one of letters and digits}@postgres/nemweb
    REDIS_URL: redis://redis/0
    NEMWEB_SECRET_KEY: ${NEMWEB_SECRET_KEY:?make one with openssl rand -hex 32}
    NEMWEB_SITE_URL: ${NEMWEB_SITE_URL:-http://localhost:8000}
    NEMWEB_PROXIES: ${NEMWEB_PROXIES:-0}
  env_file:
    - path: .env
      required: false
  volumes:
    - data:/data
  depends_on:
    postgres: {condition: service_healthy}
    redis: {condition: service_healthy}

x-probe: &probe
  interval: 1m
  timeout: 30s
  start_period: 2m

services:
  web:
    <<: *nemweb
    command: [nemweb, web, --host, 0.0.0.0, --port, "8000"]
    ports:
      - 127.0.0.1:${NEMWEB_PORTS:-8000}:8000
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as web; web.urlopen('http://127.0.0.1:8000/readyz', timeout=8)"]
      interval: 15s
      timeout: 10s
      start_period: 2m

  dispatch:
    <<: *nemweb
    command: [nemweb, worker, --queues, dispatch]
    stop_grace_period: 2m # it finishes its run first
    healthcheck:
      <<: *probe
      test: [CMD, nemweb, probe, dispatch]

  worker:
    <<: *nemweb
    command: [nemweb, worker, --queues, forecasts, assessments, studies, publishing, messages, billing, wem, imports]
    stop_grace_period: 1m
    healthcheck:
      <<: *probe
      test: [CMD, nemweb, probe, forecasts, assessments, studies, publishing, messages, billing, wem, imports]

  beat:
    <<: *nemweb
    command: [nemweb, beat]
    healthcheck:
      <<: *probe
      test: [CMD, nemweb, probe, beat]

  postgres:
    image: postgres:15-bookworm # the image's pg_dump is of this version
    restart: unless-stopped
    command: [postgres, -c, max_connections=200]
    shm_size: 256mb
    environment:
      POSTGRES_INITDB_ARGS: --locale=C.UTF-8 # sorts text as SQLite does
      POSTGRES_USER: nemweb
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, nemweb]
      interval: 5s
      start_period: 1m

  redis:
    image: redis:7-alpine
    restart: unless-stopped
    command: [redis-server, --save, ""] # nothing in it needs keeping
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  data:
  postgres:
