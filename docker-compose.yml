# Fillcheck, PostgreSQL and an HTTPS proxy. docs/how-to/installing.md says what goes into .env.
services:
  app:
    build: .
    stop_grace_period: 90s # a signing that is under way is finished first
    restart: unless-stopped
    environment:
      FILLCHECK_URL: https://${FILLCHECK_HOST:?set it in .env}
      FILLCHECK_SECRET_KEY: ${FILLCHECK_SECRET_KEY:?set it in .env}
      DATABASE_URL: postgres://fillcheck:${POSTGRES_PASSWORD:?set it in .env}@database/fillcheck
    volumes:
      - backups:/data
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    depends_on:
      database:
        condition: service_healthy

  database:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: fillcheck
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP: while it is first set up, PostgreSQL answers on its socket alone.
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=fillcheck"]
      interval: 5s
      retries: 20

  proxy:
    image: caddy:2
    restart: unless-stopped
    environment:
      FILLCHECK_HOST: ${FILLCHECK_HOST:?set it in .env}
    ports: ["80:80", "443:443"]
    volumes:
      - ./Caddyfile:/etc/caddy/Caddyfile:ro
      - certificates:/data
    depends_on: [app]

volumes:
  backups:
  certificates:
  database:
