"""What back offices call the columns and choices, whatever the portal's own labels are."""

from django.utils import translation
from django_stubs_ext import StrOrPromise

# Compared by `text.key`, so case, accents and words such as "de" need no entries of their own.
HEADERS = {
    "account": "cuenta, código de cuenta",
    "amount": "monto, valor, importe, patrimonio técnico",
    "auto_accept": "aceptación automática, aceptar automáticamente, autoaceptar",
    "buyer": "comprador, miembro comprador",
    "buyer_account": "cuenta del comprador, cuenta compradora, cuenta de compra, buyer's account",
    "clearing_member": "miembro liquidador, liquidador",
    "clearing_members": "miembros liquidadores, liquidadores, miembro liquidador, liquidador",
    "code": "código, cod, cuenta, código de cuenta, código del instrumento, nemotécnico",
    "currency": "moneda, divisa",
    "date": "fecha, día, fecha de corte",
    "destination": "destino, miembro de destino",
    "email": "correo, correo electrónico, mail",
    "expiry_date": "fecha de vencimiento, vencimiento, expiry",
    "from_account": "cuenta de origen, desde la cuenta",
    "holder_id": "identificación del titular, documento del titular, número de documento, documento, "
    "número de identificación, identificación, id del titular",
    "holder_id_type": "tipo de identificación del titular, tipo de documento del titular, "
    "tipo de documento, tipo de identificación, tipo de id",
    "holder_name": "nombre del titular, titular",
    "instrument": "instrumento, nemotécnico, nemo, especie, contrato, activo",
    "kind": "tipo, clase, calidad, tipo de miembro, tipo de instrumento, type",
    "last_trading_date": "último día de negociación, última fecha de negociación, last trading day",
    "legal_representative": "representante legal, representante",
    "limit": "límite, cupo",
    "link_reference": "referencia del vínculo, referencia del enlace, referencia de give-up",
    "member": "miembro, código del miembro",
    "multiplier": "multiplicador, tamaño del contrato",
    "name": "nombre, razón social",
    "nit": "número de identificación tributaria",
    "origin": "origen, miembro de origen",
    "price": "precio, tasa, precio de cierre, precio de liquidación",
    "quantity": "cantidad, contratos, número de contratos, nominal, volumen, cant, qty",
    "reason": "motivo, razón, justificación, causa",
    "reference": "referencia, ref",
    "registration": "registro, tipo de registro, forma de registro",
    "segment": "segmento",
    "segments": "segmentos, segmento",
    "seller": "vendedor, miembro vendedor",
    "seller_account": "cuenta del vendedor, cuenta vendedora, cuenta de venta, seller's account",
    "settlement_date": "fecha de liquidación, fecha de cumplimiento, fecha valor, value date",
    "side": "lado, punta, sentido, compra/venta",
    "status": "estado",
    "to_account": "cuenta de destino, a la cuenta",
    "to_member": "miembro de destino, al miembro",
    "trade_date": "fecha de negociación, fecha de la operación, fecha",
    "trade_id": "id de la operación, número de operación, operación, identificador de la operación, "
    "código de la operación, no. de operación, nro. de operación, n.º de operación, n° de operación, "
    "folio, trade number",
    "type": "tipo, tipo de cuenta, clase",
    "venue": "sistema, sistema de negociación, sistema de negociación o registro, bolsa, mercado, plaza",
}

CHOICES = {
    "active": "activo, activa",
    "buy": "compra, comprar, comprador, c",
    "cash": "contado, de contado",
    "daily": "diaria",
    "derivatives": "derivados, derivados financieros",
    "equities": "renta variable, acciones",
    "excluded": "excluido, excluida",
    "fixed_income": "renta fija",
    "future": "futuro, futuros",
    "fx": "divisas, divisa",
    "fx_spot": "contado de divisas, divisas de contado, spot",
    "general": "liquidador general, miembro liquidador general",
    "gross": "bruto, bruta",
    "individual": "liquidador individual, miembro liquidador individual",
    "loan": "préstamo, préstamo de valores, ttv, transferencia temporal de valores",
    "net": "neto, neta",
    "non_clearing": "no liquidador, miembro no liquidador",
    "omnibus": "cuenta ómnibus",
    "own": "propia, propio, cuenta propia",
    "repo": "reporto",
    "sell": "venta, vender, vendedor, v",
    "suspended": "suspendido, suspendida",
    "third_party": "tercero, terceros, cuenta de tercero, cuenta de terceros",
    "COP": "pesos, peso",
    "USD": "dólares, dólar",
}

FLAGS = {
    **dict.fromkeys(("1", "si", "s", "yes", "y", "true", "verdadero", "x"), True),
    **dict.fromkeys(("0", "no", "n", "false", "falso"), False),
}


def synonyms(vocabulary: dict[str, str], name: str) -> list[str]:
    return vocabulary[name].split(", ") if name in vocabulary else []


def in_both_languages(label: StrOrPromise) -> list[str]:
    """A file may have been made in either language, whichever its uploader uses now."""
    found = []
    for language in ("es", "en"):
        with translation.override(language):
            found.append(str(label))
    return found
