# Two web instances, two workers and beat, on PostgreSQL, Redis and one shared volume of documents.
# Put a TLS proxy in front of ports 8000 and 8001. docs/deployment.md explains the variables.

x-crcc: &crcc
  build: .
  restart: unless-stopped
  environment:
    CRCC_SECRET_KEY: ${CRCC_SECRET_KEY:?}
    CRCC_SITE_URL: ${CRCC_SITE_URL:?}
    CRCC_FROM_EMAIL: ${CRCC_FROM_EMAIL:?}
    CRCC_METRICS_TOKEN: ${CRCC_METRICS_TOKEN:-}
    CRCC_BEHIND_PROXY: "1"
    EMAIL_URL: ${EMAIL_URL:?}
    DATABASE_URL: postgres://crcc:${POSTGRES_PASSWORD:?}@postgres/crcc
    REDIS_URL: redis://redis/0
  volumes: [data:/data]
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_started }

services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment: { POSTGRES_USER: crcc, POSTGRES_PASSWORD: "${POSTGRES_PASSWORD:?}" }
    volumes: [database:/var/lib/postgresql/data]
    healthcheck: { test: [CMD, pg_isready, -U, crcc, -h, 127.0.0.1], interval: 5s, retries: 20 }
  redis:
    image: redis:7
    restart: unless-stopped
  migrate:
    <<: *crcc
    restart: "no"
    command: [crcc, migrate]
    depends_on:
      postgres: { condition: service_healthy }
  web:
    <<: *crcc
    deploy: { replicas: 2 }
    ports: ["127.0.0.1:8000-8001:8000"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/health/ready')"]
  worker:
    <<: *crcc
    deploy: { replicas: 2 }
    command: [celery, -A, portal, worker, --concurrency, "2"]
  beat:
    <<: *crcc
    command: [celery, -A, portal, beat]

volumes:
  data:
  database:
