"""The words that files and folders are named with."""

from django.utils.translation import pgettext_lazy

ALLOCATIONS = pgettext_lazy("file name", "allocations")
TRANSFERS = pgettext_lazy("file name", "transfers")
DAILY_TO_OWN = pgettext_lazy("file name", "daily-to-own")
REPORTED = pgettext_lazy("file name", "reported-moves")
DRAFT = pgettext_lazy("file name", "draft")
README = pgettext_lazy("file name", "README")
CASES = pgettext_lazy("file name", "cases")
REPORTS = pgettext_lazy("file name", "reports")
RULINGS = pgettext_lazy("file name", "rulings")
NOTICES = pgettext_lazy("file name", "notices")
LETTERS = pgettext_lazy("file name", "letters-and-proofs")
DELIVERIES = pgettext_lazy("file name", "deliveries")
HISTORY = pgettext_lazy("file name", "history")
