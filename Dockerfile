ARG BASE=python:3.11.9-slim-bookworm
FROM ${BASE} AS build

# Wheels placed in ./wheels are used first, which allows a build with no network (PIP_NO_INDEX=1).
ARG PIP_NO_INDEX=0
WORKDIR /source
COPY . .
RUN python3 -m venv /opt/motifdash \
    && /opt/motifdash/bin/pip install --no-cache-dir --find-links wheels --constraint constraints.txt ".[server]"
# What no running server reads: the libraries' own tests (NumPy imports some of its own), debugging aids for
# scripts, notebook widgets, and pip. Bytecode stays, or every start would compile it again.
RUN /opt/motifdash/bin/pip uninstall --yes pip setuptools \
    && find /opt/motifdash -type d \( -name tests -o -name labextension \) ! -path "*/numpy/*" -prune -exec rm -r {} + \
    && find /opt/motifdash -type f \( -name "*.map" -o -name "*.dev.js" -o -name "widgetbundle.js" \) -delete

FROM ${BASE}
# Compiled kernels are tied to a CPU model. "generic" lets those built here serve any machine.
ENV PATH=/opt/motifdash/bin:$PATH \
    NUMBA_CACHE_DIR=/opt/numba \
    NUMBA_CPU_NAME=generic \
    OMP_NUM_THREADS=1 \
    OPENBLAS_NUM_THREADS=1 \
    MOTIFDASH_DATA_DIR=/data \
    PYTHONUNBUFFERED=1
RUN useradd --uid 10001 --create-home motifdash \
    && install --directory --owner motifdash --mode 700 /data /keys /opt/numba
COPY --from=build /opt/motifdash /opt/motifdash
COPY app.py /home/motifdash/
WORKDIR /home/motifdash
USER 10001
RUN python -m motifdash.analyses.warmup

EXPOSE 8050
HEALTHCHECK --interval=15s --timeout=5s --start-period=40s \
    CMD ["python", "-c", "import urllib.request as u; u.build_opener(u.ProxyHandler({})).open('http://127.0.0.1:8050/healthz', timeout=4)"]
# One process: it owns the queue. Threads answer the requests.
CMD ["gunicorn", "--bind", "0.0.0.0:8050", "--workers", "1", "--threads", "48", "--timeout", "120", "app:server"]
