FROM python:3.11-slim-bookworm AS build
RUN python -m venv /opt/nemweb
WORKDIR /source
COPY requirements.txt .
RUN /opt/nemweb/bin/pip install --no-cache-dir --requirement requirements.txt
COPY . .
RUN /opt/nemweb/bin/pip install --no-cache-dir --no-deps .

FROM python:3.11-slim-bookworm
# PostgreSQL's client programs are for backup and restore.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends postgresql-client \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --no-create-home --home-dir /data nemweb \
    && install --directory --owner nemweb --group nemweb --mode 700 /data
COPY --from=build /opt/nemweb /opt/nemweb
ENV PATH=/opt/nemweb/bin:$PATH NEMWEB_DATA_DIR=/data PYTHONUNBUFFERED=1
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["nemweb", "web", "--host", "0.0.0.0", "--port", "8000"]
