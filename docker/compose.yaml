# One server for this machine alone: docker compose -f docker/compose.yaml up --build
# It takes no token, so its port is published on loopback only. docs/install.md shows how to open it to a network.
name: deltaplan

services:
  deltaplan:
    image: deltaplan
    build:
      context: ..
      dockerfile: docker/Dockerfile
    environment:
      DELTAPLAN_ALLOW_ANONYMOUS: "1"
      DELTAPLAN_SAMPLE: "1"
    ports:
      - 127.0.0.1:8080:8080
    volumes:
      - data:/data
    read_only: true
    tmpfs:
      - /tmp
    cap_drop:
      - ALL
    restart: unless-stopped

volumes:
  data:
