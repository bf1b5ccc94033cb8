# docs/deployment.md explains this file. Put the two secrets in docker/.env.
name: beamtwin

x-settings: &settings
  DATABASE_URL: postgresql://beamtwin:${POSTGRES_PASSWORD:?make one with openssl rand -hex 32}@postgres:5432/beamtwin
  REDIS_URL: redis://redis:6379/0
  BEAMTWIN_SECRET_KEY: ${BEAMTWIN_SECRET_KEY:?make one with openssl rand -hex 32}
  BEAMTWIN_URL: ${BEAMTWIN_URL:-http://127.0.0.1:8000}
  BEAMTWIN_ALLOWED_HOSTS: ${BEAMTWIN_ALLOWED_HOSTS:-localhost}
  BEAMTWIN_PROXIES: "${BEAMTWIN_PROXIES:-}"
  BEAMTWIN_TIME_ZONE: ${BEAMTWIN_TIME_ZONE:-UTC}
  BEAMTWIN_DISK_PATH: /mnt/database

x-logging: &logging
  driver: local  # it rotates its files

x-beamtwin: &beamtwin
  image: beamtwin
  pull_policy: never
  init: true
  restart: unless-stopped
  stop_grace_period: 20s
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging: *logging
  env_file: [{path: .env, required: false}]  # any further BEAMTWIN_ setting
  environment: *settings
  volumes:
    - kernel:/var/cache/beamtwin  # `setup` compiles the engine for all
    - database:/mnt/database:ro  # only to see how full its disk is
    - backups:/backups
  depends_on:
    setup: {condition: service_completed_successfully}
  healthcheck: &probe
    test: [CMD, beamtwin, probe]
    interval: 15s
    timeout: 10s
    start_period: 2m

services:
  postgres:
    image: postgres:18
    restart: unless-stopped
    command: [postgres, -c, max_connections=200]
    shm_size: 256mb
    logging: *logging
    environment:
      POSTGRES_USER: beamtwin
      POSTGRES_DB: beamtwin
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?make one with openssl rand -hex 32}
    volumes: ["database:/var/lib/postgresql"]
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=beamtwin]
      interval: 5s
      start_period: 1m

  redis:
    image: redis:8
    restart: unless-stopped
    command: [redis-server, --save, ""]  # PostgreSQL holds all that must last
    logging: *logging
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

  setup:
    <<: *beamtwin
    build: {context: .., dockerfile: docker/Dockerfile}
    pull_policy: build
    command: [setup]
    restart: "no"
    healthcheck: {disable: true}
    depends_on:
      postgres: {condition: service_healthy}
      redis: {condition: service_healthy}

  web:
    <<: *beamtwin
    command: [web, --host, 0.0.0.0, --port, "8000"]
    ports: ["${BEAMTWIN_LISTEN:-127.0.0.1:8000}:8000"]
    healthcheck:
      <<: *probe
      test: [CMD, beamtwin, probe, --port, "8000"]

  live:
    <<: *beamtwin
    command: [worker, live]
    deploy: {replicas: 2}  # each stands by for the other's twins

  # Between containers the processor is shared out by these weights, not by `nice`.
  sandbox:
    <<: *beamtwin
    command: [worker, sandbox]
    cpu_shares: 128

  batch:
    <<: *beamtwin
    command: [worker, batch]
    cpu_shares: 32

  scheduler:
    <<: *beamtwin
    command: [scheduler]

volumes:
  database:
  kernel:
  backups:
