# The job service on one machine. docs/deploy.md has the steps and the variables.

x-kervan: &kervan
  image: ${KERVAN_IMAGE:-kervan:local}
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  stop_grace_period: 30s
  depends_on:
    nats: {condition: service_healthy}
    redis: {condition: service_healthy}

x-backends: &backends
  KERVAN_NATS: nats://nats:4222
  KERVAN_REDIS: redis://redis:6379

x-health: &health
  interval: 5s
  timeout: 3s
  retries: 6

services:
  coordinator:
    <<: *kervan
    build: .
    command: [coordinator, --listen, ":8080"]
    environment:
      <<: *backends
      KERVAN_TOKEN: ${KERVAN_TOKEN:?put a secret KERVAN_TOKEN in .env}
      KERVAN_OSRM: ${KERVAN_OSRM:-}
    ports:
      - ${KERVAN_PUBLISH:-127.0.0.1:8080}:8080
    networks: [default, backend]
    healthcheck:
      <<: *health
      test: [CMD, kervan, probe, "http://127.0.0.1:8080/readyz"]

  worker:
    <<: *kervan
    pull_policy: never # The coordinator's build makes the image.
    command: [worker, --listen, ":9090"]
    environment:
      <<: *backends
      KERVAN_SLOTS: ${KERVAN_SLOTS:-2}
    deploy:
      replicas: 2
    networks: [backend]
    healthcheck:
      <<: *health
      test: [CMD, kervan, probe, "http://127.0.0.1:9090/readyz"]

  nats:
    image: ${NATS_IMAGE:-nats:2.12-alpine}
    restart: unless-stopped
    command: [nats-server, --jetstream, --store_dir, /data, --http_port, "8222"]
    volumes: ["nats:/data"]
    networks: [backend]
    healthcheck:
      <<: *health
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8222/healthz"]

  redis:
    image: ${REDIS_IMAGE:-redis:7.4-alpine}
    restart: unless-stopped
    # A job is on disk before it is accepted. Protected mode would refuse the other containers.
    command: [redis-server, --dir, /data, --appendonly, "yes", --appendfsync, always, --protected-mode, "no"]
    volumes: ["redis:/data"]
    networks: [backend]
    healthcheck:
      <<: *health
      test: [CMD, redis-cli, -e, ping]

networks:
  # NATS and Redis have no password, so nothing outside this file may reach them.
  backend:
    internal: true

volumes:
  nats:
  redis:
