# One image for every role. Build it from the repository's root: see docs/deployment.md.

# Any glibc base with python3 and its venv module serves.
ARG BASE=python:3.11-slim

FROM ${BASE} AS wheel
WORKDIR /source
COPY . .
# Unlike the flag, PIP_CONSTRAINT also pins the build backend.
RUN python3 -m venv /builder \
 && PIP_CONSTRAINT=/source/constraints.txt \
    /builder/bin/pip wheel --no-cache-dir --no-deps --wheel-dir /dist . \
 && python3 -c "import tomllib; project = tomllib.load(open('pyproject.toml', 'rb'))['project']; \
print(*project['dependencies'], sep='\n')" > /dist/requirements.txt

FROM ${BASE}
ENV PATH=/opt/paretoshop/bin:${PATH} \
    PARETOSHOP_CACHE=/var/cache/paretoshop \
    PARETOSHOP_HEALTH_PORT=50050

# Dependencies come first, so that an edit to the sources leaves their layer alone.
COPY --from=wheel /dist/requirements.txt /source/constraints.txt /opt/dist/
RUN python3 -m venv /opt/paretoshop \
 && pip install --no-cache-dir --only-binary :all: \
      --requirement /opt/dist/requirements.txt --constraint /opt/dist/constraints.txt \
 && install -d -o 10001 -g 10001 /var/lib/paretoshop

COPY --from=wheel /dist/*.whl /opt/dist/
RUN pip install --no-cache-dir --no-deps /opt/dist/*.whl \
 && python -m paretoshop_services warm-up

USER 10001:10001
WORKDIR /var/lib/paretoshop
# The start period allows for compiling, on another model of CPU than built the image.
HEALTHCHECK --start-period=10m CMD ["python", "-m", "paretoshop_services", "probe"]
ENTRYPOINT ["paretoshop"]
