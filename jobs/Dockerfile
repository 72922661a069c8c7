# The image for rayjob.yaml. From the root of a clone:
#   docker build -f jobs/Dockerfile -t REGISTRY/crewsched:0.1.0 .
FROM python:3.12-slim

# KubeRay's health probes may call wget.
RUN apt-get update -qq && apt-get install -y -qq --no-install-recommends wget && rm -rf /var/lib/apt/lists/*

COPY pyproject.toml README.md LICENSE /source/
COPY conf /source/conf
COPY crewsched /source/crewsched
COPY jobs/constraints.txt /source/
RUN pip install --no-cache-dir --constraint /source/constraints.txt '/source[cluster]' && rm -rf /source

# The kernels are not compiled here: they are built for each node's own processor, once.
RUN useradd --create-home --uid 1000 crewsched
USER crewsched
WORKDIR /home/crewsched
ENV RAY_AUTH_MODE=token RAY_USAGE_STATS_ENABLED=0
