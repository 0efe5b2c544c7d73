"""The `fillcheck` command, which is also `manage.py`."""

import io
import os
import sys
from importlib.metadata import version

from django.core.management import execute_from_command_line, load_command_class

from fillcheck import installation

# These leave nothing behind: no data folder, no secret key.
WITHOUT_INSTALLATION = {
    *("evaluate", "report", "verify", "readings", "certificate", "weights", "rules"),
    *("help", "check", "makemigrations", "makemessages", "compilemessages"),
}
# These would otherwise found an empty installation under a mistyped name.
OF_AN_INSTALLATION = {"backup", "audit", "recover"}

USAGE = """\
usage: fillcheck COMMAND [options]      (fillcheck COMMAND --help tells more)

  serve        run this installation
  demo         run an example department
  evaluate     budget and verdict of records
  report       the PDF report of a record
  verify       check a signed report
  rules        list, print or check rule sets
  readings     read weighings from a file or a balance's log
  certificate  derive a balance's formula from its calibration certificate
  weights      combine test weights
  import       bring in traders, products, instruments or users
  backup       write everything to one file
  restore      read a backup into an empty database
  audit        check the audit trail and the stored reports
  recover      give a new password to an admin who cannot log in"""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a Windows pipe has no ν or ℮
    command = sys.argv[1] if len(sys.argv) > 1 else "--help"
    if command in ("--help", "-h"):
        print(USAGE)
    elif command in ("--version", "version"):
        print(version("fillcheck"))
    else:
        try:
            _run(command)
        except installation.BadEnvironment as refusal:
            sys.exit(str(refusal))


def _run(command: str) -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fillcheck.settings")
    if command == "evaluate":  # it loads Django's apps only if it needs them
        load_command_class("budgets", command).run_from_argv(["fillcheck", *sys.argv[1:]])
        return
    if command == "demo":
        installation.switch_to_demo()
    if command not in WITHOUT_INSTALLATION and "--help" not in sys.argv:
        try:
            if command in OF_AN_INSTALLATION:
                installation.require_database()
            installation.prepare()
        except OSError as error:
            sys.exit(f"{error.filename or installation.data_folder()}: {error.strerror}")
    execute_from_command_line(["fillcheck", *sys.argv[1:]])
