# "docker compose up" serves the demo on this computer, and prints the console's link.
# Before others can reach it, set POSTGRES_PASSWORD and AURICLE_URL, and widen the port below.
services:
  auricle:
    build: .
    command: [serve, --demo]
    environment:
      AURICLE_DATABASE_URL: postgres://auricle@postgres/auricle
      PGPASSWORD: ${POSTGRES_PASSWORD:-auricle}
      AURICLE_URL: ${AURICLE_URL:-http://localhost:8080}
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["audio:/data"]
    depends_on:
      postgres: {condition: service_healthy}
    restart: unless-stopped

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: auricle
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-auricle}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP, since the image's first start listens on its socket before it is ready.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=auricle]
      interval: 2s
      retries: 60
    restart: unless-stopped

volumes:
  audio:
  database:
