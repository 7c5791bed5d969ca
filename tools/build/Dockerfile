# One image is both a Flex Template's launcher and its worker. `nx stage-image PIPELINE` puts this
# file beside everything that it copies.

# Google's own tools use `latest`. docs/dataflow.md says how to pin its digest.
ARG LAUNCHER_IMAGE=gcr.io/dataflow-templates-base/go-template-launcher-base:latest
FROM ${LAUNCHER_IMAGE} AS launcher
FROM node:22.19.0-bookworm AS certificates

FROM node:22.19.0-bookworm-slim
# The launcher needs the system's certificates, which the slim image lacks.
COPY --from=certificates /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=launcher /opt/google/dataflow/go_template_launcher /opt/google/dataflow/go_template_launcher
COPY opt /opt
WORKDIR /opt/headrace

# There is no launcher for Node, but Go's runs any executable. Dataflow supports only root.
ENV FLEX_TEMPLATE_GO_BINARY=/opt/headrace/main.cjs
# For a launch that is not told the workers' image. An image can know its tag, but not its digest.
ARG OWN_TAG
ENV HEADRACE_SDK_CONTAINER_IMAGE=${OWN_TAG}
ENTRYPOINT ["/opt/apache/beam/boot"]
