x-service: &service
  image: ${MOTIFDASH_IMAGE:-motifdash}
  pull_policy: never
  restart: unless-stopped
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  volumes: ["keys:/keys:ro"]
  # The scheduler and the workers run any code that they are sent, so they let in only who has this key.
  environment: &cluster
    DASK_DISTRIBUTED__COMM__REQUIRE_ENCRYPTION: "True"
    DASK_DISTRIBUTED__COMM__TLS__CA_FILE: /keys/cluster.pem
    DASK_DISTRIBUTED__COMM__TLS__CLIENT__CERT: /keys/cluster.pem
    DASK_DISTRIBUTED__COMM__TLS__SCHEDULER__CERT: /keys/cluster.pem
    DASK_DISTRIBUTED__COMM__TLS__WORKER__CERT: /keys/cluster.pem
    DASK_DISTRIBUTED__SCHEDULER__HTTP__ROUTES: "['distributed.http.health']"
    DASK_DISTRIBUTED__WORKER__HTTP__ROUTES: "['distributed.http.health']"

services:
  web:
    <<: *service
    command: [gunicorn, --bind, "0.0.0.0:8050", --workers, "1", --threads, "48", --timeout, "120", "app:server"]
    ports: ["${MOTIFDASH_PORT:-8050}:8050"]
    environment:
      <<: *cluster
      MOTIFDASH_SCHEDULER: tls://scheduler:8786
      MOTIFDASH_PASSWORD: ${MOTIFDASH_PASSWORD:-}
      MOTIFDASH_NO_PASSWORD: ${MOTIFDASH_NO_PASSWORD:-}
      MOTIFDASH_URL_PREFIX: ${MOTIFDASH_URL_PREFIX:-}
      MOTIFDASH_LIBRARY: /library
    volumes:
      - data:/data
      - keys:/keys:ro
      - ${MOTIFDASH_LIBRARY:-./library}:/library:ro
    networks: [default, compute]
    depends_on:
      scheduler: { condition: service_healthy }
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as u; u.build_opener(u.ProxyHandler({})).open('http://127.0.0.1:8050/healthz', timeout=4)"]
      interval: 15s
      timeout: 5s
      start_period: 40s

  scheduler:
    <<: *service
    build: # the one image that all three services run
      context: .
      args: [BASE, PIP_NO_INDEX]
    command:
      - sh
      - -c
      - >-
        python -m motifdash.jobs.credentials /keys/cluster.pem &&
        exec dask scheduler --protocol tls --host 0.0.0.0 --port 8786 --no-dashboard --dashboard-address 127.0.0.1:8787
    volumes: ["keys:/keys"]
    networks: [compute]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as u; u.build_opener(u.ProxyHandler({})).open('http://127.0.0.1:8787/health', timeout=4)"]
      interval: 5s
      timeout: 5s
      start_period: 20s

  # Dask's own memory limit would pause a worker without a word. A worker that dies is replaced instead.
  worker:
    <<: *service
    command: [dask, worker, "tls://scheduler:8786", --nworkers, "1", --nthreads, "1", --memory-limit, "0", --no-dashboard, --dashboard-address, "127.0.0.1:8790"]
    networks: [compute]
    deploy:
      replicas: 2
    depends_on:
      scheduler: { condition: service_healthy }
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as u; u.build_opener(u.ProxyHandler({})).open('http://127.0.0.1:8790/health', timeout=4)"]
      interval: 15s
      timeout: 5s
      start_period: 30s

networks:
  compute:
    internal: true

volumes:
  data:
  keys:
