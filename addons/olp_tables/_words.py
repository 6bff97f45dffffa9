"""The words that the reader knows, in lower case."""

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
HOURS = "h hr hrs hour hours min mins minutes sec secs seconds stunden minuten heures horas ore"
TRUTH = dict.fromkeys(["true", "yes", "wahr", "vrai", "verdadero", "verdadeiro", "vero"], 1.0)
TRUTH |= dict.fromkeys(["false", "no", "falsch", "faux", "falso"], 0.0)
CURRENCIES = """usd eur gbp jpy cny rmb chf cad aud nzd inr krw brl mxn sek nok dkk pln czk hkd sgd
    zar huf ron try rub uah ils aed sar thb idr myr php vnd twd ars clp cop euro euros dollars
    kr fr sfr rs rp rm tl lei zł kč ft руб грн 円 元 원"""
CURRENCY_COLUMNS = "currency ccy währung waehrung devise moneda divisa moeda valuta waluta валюта"

SUMS = """total totals subtotal subtotals grandtotal sum sums totale totali totaal totales totalt
    totaux subtotaal eindtotaal summe gesamt gesamtsumme zwischensumme ergebnis gesamtergebnis somme
    somma suma soma summa razem celkem toplam итого итог всего 合計 合计 小計 小计 総計 总计 總計
    합계 소계"""
MEANS = """average averages avg mean mittelwert durchschnitt moyenne promedio media média
    gemiddelde среднее 平均 평균"""
OTHER_FIGURES = "median min max minimum maximum count std stdev sd variance anzahl"
ALSO_NAMES = "somma suma soma summa media média min max count std sd"  # of people, firms or rooms
# "Week 1 Total" is still only a label, and "Total Wine" is a name.
QUALIFIERS = """grand sub sous overall running net gross all per the to date page day week
    month quarter q year daily weekly monthly season period rows bids bookings revenue sales amount
    general général générale generale geral complessivo genel общий woche monat semaine mois semana
    mes 総 总 日 週 周 月 年 총"""
