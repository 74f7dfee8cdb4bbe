from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from core.staff.base import StaffAdmin
from core.staff.filters import DayFilter
from core.staff.reference import reference_actions
from core.web.menus import Section
from core.web.shown import shown
from operations.instruments.loads import INSTRUMENT_COLUMNS, PRICE_COLUMNS
from operations.instruments.models import Instrument, Price
from operations.instruments.services import save_instrument, save_price


@admin.register(Instrument)
class InstrumentAdmin(StaffAdmin):
    columns = shown(Instrument, *(column.name for column in INSTRUMENT_COLUMNS))
    uploads = ["instruments"]
    ordering = ["code"]
    list_filter = ["segment", "kind"]
    search_fields = ["code"]
    create, *row_actions = reference_actions(
        Instrument,
        _("Add an instrument"),
        save_instrument,
        INSTRUMENT_COLUMNS,
        lambda instrument: vars(instrument) | {"segment": instrument.segment_id},
    )


@admin.register(Price)
class PriceAdmin(StaffAdmin):
    menu = (Section.DAY, 30)
    columns = shown(Price, "date", "instrument", "price")
    uploads = ["prices"]
    ordering = ["-date", "instrument__code"]
    list_filter = [DayFilter.on("date"), "instrument__segment"]
    search_fields = ["instrument__code"]
    create, *row_actions = reference_actions(
        Price,
        _("Add a price"),
        save_price,
        PRICE_COLUMNS,
        lambda price: vars(price) | {"instrument": price.instrument.code},
        key=("date", "instrument"),
    )
