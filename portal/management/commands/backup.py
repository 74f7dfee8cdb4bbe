from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser
from django.utils.translation import gettext as _

from portal.backups.archive import back_up
from portal.management.base import OperatorCommand


class Command(OperatorCommand):
    help = "Writes the database and every document to one tar file, while the chamber keeps working."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            documents = back_up(file)
        except OSError as error:
            raise CommandError(str(error)) from None
        self.stdout.write(
            _("%(file)s holds the database and its documents (%(count)s).") % {"file": file, "count": documents}
        )
