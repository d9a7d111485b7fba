# Any image with Go on its PATH can be the builder; it needs no shell.
ARG BUILDER=golang:1.26
FROM ${BUILDER} AS build
WORKDIR /empty
WORKDIR /src
COPY . .
ENV CGO_ENABLED=0
RUN ["go", "build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w", "-o", "/spillway", "./cmd/spillway"]

FROM scratch
COPY --from=build /spillway /spillway
COPY --from=build --chown=65532:65532 /empty /tmp
COPY --from=build --chown=65532:65532 /empty /data
COPY --from=build --chown=65532:65532 /empty /secret
USER 65532:65532
ENTRYPOINT ["/spillway"]
