import tarfile
from pathlib import Path
from typing import Any

from django.core.management import call_command
from django.core.management.base import CommandError, CommandParser

from portal.backups.archive import restore
from portal.management.base import OperatorCommand


class Command(OperatorCommand):
    help = "Restores a backup into an empty database, migrates it and verifies it."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            restore(file)
        except (OSError, tarfile.TarError) as error:
            raise CommandError(f"{file}: {error}") from None
        call_command("migrate", verbosity=0)
        call_command("verify", stdout=self.stdout)
