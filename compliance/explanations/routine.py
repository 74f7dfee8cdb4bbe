from compliance.explanations.asking import note_download
from compliance.explanations.terms import recount

ON_DOCUMENT_OPENED = [note_download]
ON_CALENDAR_CHANGE = [recount]
