# Source this from the project's root: it enters a virtual environment that has the Python tools.
[ -x target/venv/bin/pip ] || python3 -m venv target/venv || {
    apt-get update && apt-get install -y python3-venv && python3 -m venv --clear target/venv
}
source target/venv/bin/activate
pip install --quiet 'ruff==0.17.*' 'mypy==2.5.*' 'pytest==9.*' 'maturin==1.*'
