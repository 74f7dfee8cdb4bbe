FROM python:3.11-slim-bookworm

RUN apt-get update \
    && apt-get install -y --no-install-recommends libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 \
        fonts-liberation fonts-dejavu-core postgresql-client \
    && rm -rf /var/lib/apt/lists/*

COPY requirements.txt /source/
RUN pip install --no-cache-dir -r /source/requirements.txt
COPY . /source
RUN pip install --no-cache-dir -c /source/requirements.txt "/source[s3]" && rm -rf /source

RUN useradd --system --create-home crcc && install -d -o crcc /data
USER crcc
WORKDIR /data
ENV CRCC_DATA_DIR=/data CRCC_BIND=0.0.0.0:8000
EXPOSE 8000
CMD ["gunicorn", "-c", "python:portal.gunicorn"]
