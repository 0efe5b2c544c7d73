# Each target first installs what it lacks (scripts/prepare.sh). Options go in ARGS:
#   make run ARGS="--host 0.0.0.0 --port 8080"

BIN := .venv/bin

.PHONY: help demo run test bench stress pictures simulation

help:
	@echo "make demo     serve an example department"
	@echo "make run      serve your own installation"
	@echo "make test     lint, and run every test on SQLite and PostgreSQL"
	@echo "make bench    measure speed and memory"
	@echo "make stress   try it under load and faults"
	@echo "make pictures retake the pictures of the manual"
	@echo "make simulation  count wrong verdicts on simulated batches"

demo:
	@bash scripts/prepare.sh run
	@$(BIN)/fillcheck demo $(ARGS)

run:
	@bash scripts/prepare.sh run
	@$(BIN)/fillcheck serve $(ARGS)

test:
	@bash scripts/prepare.sh test
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	DJANGO_SETTINGS_MODULE=tests.settings $(BIN)/python manage.py makemigrations --check --dry-run
	$(CHROMIUM_FOUND) $(BIN)/python -m pytest -n 2 $(ARGS)
	$(BIN)/python -m tests.support.postgres python -m pytest -n 2 -p tests.support.database_only $(ARGS)

bench:
	@bash scripts/prepare.sh bench
	$(CHROMIUM_FOUND) $(BIN)/python -m tests.bench $(ARGS)

stress:
	@bash scripts/prepare.sh test
	$(CHROMIUM_FOUND) $(BIN)/python -m tests.stress $(ARGS)

pictures:
	@bash scripts/prepare.sh test
	$(CHROMIUM_FOUND) $(BIN)/python -m tests.pictures

simulation:
	@bash scripts/prepare.sh test
	@$(BIN)/python -m tests.simulation $(ARGS)

CHROMIUM_FOUND = CHROMIUM="$$(cat .venv/chromium-path)"
