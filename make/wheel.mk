.PHONY: wheel test-installs

PACKAGING := $(VENV)/packaging.stamp
# Zig links against an old glibc, so that the wheel also runs on older systems than this one.
WHEEL_OPTIONS := $(if $(filter Linux,$(shell uname)),--zig --compatibility manylinux2014)

$(PACKAGING): requirements-wheel.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --requirement $<
	@touch $@

wheel: $(PACKAGING) ## Build an abi3 wheel and an sdist in dist/
	rm -rf dist
	$(BIN)/maturin sdist --out dist
	$(BIN)/maturin build --release --locked --strip $(WHEEL_OPTIONS) --out dist

test-installs: wheel ## Install the wheel, the sdist and a git URL in clean environments
	$(BIN)/python .ci/check_installs.py wheel sdist git
