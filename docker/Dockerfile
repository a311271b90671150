# Build from the project's root: docker build -t deltaplan -f docker/Dockerfile .
ARG BASE=debian:bookworm-slim

FROM ${BASE} AS build
WORKDIR /src
# The package lists come first, so that a change to the sources keeps this layer.
COPY deps deps
COPY scripts/install-packages scripts/
RUN scripts/install-packages build package
COPY . .
RUN ./dev package

FROM ${BASE}
COPY --from=build /src/build/deltaplan_*.deb /tmp/deltaplan.deb
RUN apt-get -qq update \
    && DEBIAN_FRONTEND=noninteractive apt-get -qq install --yes --no-install-recommends /tmp/deltaplan.deb \
    && rm -rf /tmp/deltaplan.deb /var/lib/apt/lists/* /var/cache/apt/*.bin /var/cache/apt/archives/*.deb \
    && useradd --uid 10001 --no-create-home --home-dir /data --shell /usr/sbin/nologin deltaplan \
    && install --directory --owner=deltaplan --group=deltaplan /data

USER 10001:10001
WORKDIR /data
VOLUME /data
# On this address the server starts only with DELTAPLAN_TOKEN_FILE or DELTAPLAN_ALLOW_ANONYMOUS=1.
ENV DELTAPLAN_HOST=0.0.0.0 DELTAPLAN_DATA_DIR=/data
EXPOSE 8080
HEALTHCHECK --interval=15s --timeout=5s --start-period=10s CMD ["deltaplan-server", "--health-check"]
ENTRYPOINT ["deltaplan-server"]
