"""The words that the reader knows, in lower case."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


MONTHS = [
    "january januar janvier enero janeiro gennaio januari",
    "february februar février febrero fevereiro febbraio februari",
    "march märz mrz mars marzo março maart mrt",
    "april avril abril aprile",
    "may mai mayo maio maggio mei",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august août agosto augustus",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dezembro dicembre",
]
HOURS = _words(
    "h hr hrs hour hours min mins minutes sec secs seconds stunden minuten heures horas ore"
)
TRUE = _words("true yes wahr vrai verdadero verdadeiro vero")
FALSE = _words("false no falsch faux falso")
CURRENCIES = _words(
    """usd eur gbp jpy cny rmb chf cad aud nzd inr krw brl mxn sek nok dkk pln czk hkd sgd zar huf
    ron try rub uah ils aed sar thb idr myr php vnd twd ars clp cop euro euros dollars
    kr fr sfr rs rp rm tl lei zł kč ft руб грн 円 元 원"""
)
CURRENCY_TITLES = _words(
    "currency ccy währung waehrung devise moneda divisa moeda valuta waluta валюта"
)

_WORDS_FOR = {
    "sum": """total totals subtotal subtotals grandtotal sum sums totale totali totaal totales
        totalt totaux subtotaal eindtotaal summe gesamt gesamtsumme zwischensumme ergebnis
        gesamtergebnis somme somma suma soma summa razem celkem toplam итого итог всего
        合計 合计 小計 小计 総計 总计 總計 합계 소계""",
    "mean": """average averages avg mean mittelwert durchschnitt moyenne promedio media média
        gemiddelde среднее 平均 평균""",
    "median": "median",
    "min": "min minimum",
    "max": "max maximum",
    "count": "count anzahl",
    "spread": "std stdev sd variance",
}
# The figure that each word stands for.
FIGURES = {word: figure for figure, words in _WORDS_FOR.items() for word in words.split()}
# These are also the names of people, places, firms or rooms.
ALSO_NAMES = _words("somme somma suma soma summa media média min max count std sd")
# With these, "Week 1 Total" is still only a label, whereas "Total Wine" is a name.
QUALIFIERS = _words(
    """grand sub sous overall running net gross all per the to date page day week month quarter q
    year daily weekly monthly season period rows bids bookings revenue sales amount general général
    générale generale geral complessivo genel общий woche monat semaine mois semana mes
    総 总 日 週 周 月 年 총"""
)
