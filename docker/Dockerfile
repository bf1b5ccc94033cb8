# From the root of a checkout: docker build --file docker/Dockerfile --tag beamtwin .
FROM python:3.11-slim AS build
WORKDIR /source
COPY requirements.txt ./
RUN python -m venv /opt/beamtwin && /opt/beamtwin/bin/pip install --no-cache-dir -r requirements.txt
COPY . .
RUN /opt/beamtwin/bin/pip install --no-cache-dir --no-deps .

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home --home-dir /var/lib/beamtwin beamtwin \
    && install --directory --owner beamtwin /var/cache/beamtwin /backups
COPY --from=build /opt/beamtwin /opt/beamtwin
ENV PATH=/opt/beamtwin/bin:$PATH \
    BEAMTWIN_DATA_DIR=/var/lib/beamtwin/data \
    BEAMTWIN_CACHE_DIR=/var/cache/beamtwin
USER 10001
WORKDIR /var/lib/beamtwin
EXPOSE 8000
ENTRYPOINT ["beamtwin"]
CMD ["up", "--host", "0.0.0.0"]
