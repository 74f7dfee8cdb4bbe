from settlement.fees.tariffs import quote

FEE_QUOTES = [quote]
