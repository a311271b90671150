# A broker, two API nodes and two workers: docker compose -f docker/compose.fleet.yaml up --build
# It takes no token, so its ports are published on loopback only. docs/fleet.md says what a real fleet needs besides.
name: deltaplan-fleet

x-node: &node
  image: deltaplan
  pull_policy: never
  read_only: true
  tmpfs:
    - /tmp
  cap_drop:
    - ALL
  restart: unless-stopped
  depends_on:
    - nats

x-settings: &settings
  DELTAPLAN_NATS: nats://nats:4222
  DELTAPLAN_ALLOW_ANONYMOUS: "1"

services:
  nats:
    image: nats:2.9
    command: [--jetstream, --store_dir, /data]
    volumes:
      - broker:/data
    restart: unless-stopped

  # A node's own /data is only a cache, so the image's anonymous volume will do.
  api-1:
    <<: *node
    build:
      context: ..
      dockerfile: docker/Dockerfile
    environment:
      <<: *settings
      DELTAPLAN_ROLE: api
      DELTAPLAN_SAMPLE: "1"
    ports:
      - 127.0.0.1:8080:8080

  api-2:
    <<: *node
    environment:
      <<: *settings
      DELTAPLAN_ROLE: api
    ports:
      - 127.0.0.1:8081:8080

  worker:
    <<: *node
    environment:
      <<: *settings
      DELTAPLAN_ROLE: worker
    deploy:
      replicas: 2

volumes:
  broker:
