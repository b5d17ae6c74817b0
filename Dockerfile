FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN CGO_ENABLED=0 go build -trimpath -o /auricle ./cmd/auricle

# The image has no Postgres of its own: give it AURICLE_DATABASE_URL.
FROM debian:bookworm-slim
RUN useradd --system --uid 10001 auricle && install -d -o auricle /data
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /auricle /usr/local/bin/auricle
USER auricle
ENV AURICLE_DATA=/data AURICLE_ADDR=0.0.0.0:8080
VOLUME /data
EXPOSE 8080
ENTRYPOINT ["auricle"]
CMD ["serve"]
