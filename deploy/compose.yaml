# Set a token: there is none by default, and before Docker 28 other machines on the local network
# can reach a port that is published on loopback. Without one, they can read and delete every run.
#
#   export PARETOSHOP_TOKEN=$(openssl rand -hex 32) PARETOSHOP_WORKER_TOKEN=$(openssl rand -hex 32)
#   docker compose -f deploy/compose.yaml up -d
#
# Every later `up` needs the same two. See docs/deployment.md.

x-environment: &environment
  PARETOSHOP_HOST: 0.0.0.0
  # There is no TLS between the containers. A token, when one is set, is still required of callers.
  PARETOSHOP_INSECURE: "true"
  PARETOSHOP_TOKEN: ${PARETOSHOP_TOKEN:-}
  PARETOSHOP_METRICS_PORT: "9090"

x-service: &service
  image: ${PARETOSHOP_IMAGE:-paretoshop:0.2.0}
  environment: *environment
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  # Longer than a service takes to drain.
  stop_grace_period: 15s

x-worker: &worker
  <<: *service
  environment:
    - PARETOSHOP_HOST=0.0.0.0
    - PARETOSHOP_INSECURE=true
    - PARETOSHOP_METRICS_PORT=9090
    - PARETOSHOP_WORKER_TOKEN
    # This passes the planners' token on only if the workers have none of their own. Otherwise it
    # names a variable that is not set. docker-compose 1.29 cannot nest one default in another.
    - ${PARETOSHOP_WORKER_TOKEN:-PARETOSHOP_TOKEN}
  # A worker starts as many threads as it has CPUs.
  cpus: ${WORKER_CPUS:-1}
  networks: [workers]

services:
  orchestrator:
    <<: *service
    build:
      context: ..
      dockerfile: deploy/Dockerfile
      args: [BASE]
    command: serve orchestrator
    environment:
      <<: *environment
      PARETOSHOP_WORKER_TOKEN: ${PARETOSHOP_WORKER_TOKEN:-}
      PARETOSHOP_STATE: /var/lib/paretoshop
      # Each name resolves to every replica of its service.
      PARETOSHOP_DECODER: decoder:50052
      PARETOSHOP_EVOLUTION: evolution:50053
      PARETOSHOP_LOCAL_SEARCH: local-search:50054
    ports: ["127.0.0.1:${ORCHESTRATOR_PORT:-50051}:50051"]
    networks: [default, workers]
    volumes: ["state:/var/lib/paretoshop"]

  decoder:
    <<: *worker
    command: serve decoder

  evolution:
    <<: *worker
    command: serve evolution

  local-search:
    <<: *worker
    command: serve local-search

  dashboard:
    <<: *service
    profiles: [dashboard]
    command: dashboard --port 8050 --server orchestrator:50051
    ports: ["127.0.0.1:${DASHBOARD_PORT:-8050}:8050"]
    healthcheck:
      test:
        - CMD
        - python
        - -c
        # With no proxies: Docker may set http_proxy in every container.
        - from urllib.request import *; build_opener(ProxyHandler({})).open("http://127.0.0.1:8050/healthz")

networks:
  workers:
    internal: true

volumes:
  state:
