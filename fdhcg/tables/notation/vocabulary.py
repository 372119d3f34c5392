"""What the words of a title suggest, in the languages of the field.

The suggestions guide advice and warnings, and never decide how a table is read. The lists are
written without accents.
"""

import re
import unicodedata
from functools import cache

from fdhcg.model.declared import Names
from fdhcg.tables import limits

# A word matches whole, or with * as the start of one. Scripts without spaces match anywhere.
_WORDS = {
    "input": """
        input* staff* employe* labor labour* worker* workforce personnel fte ftes emp hours
        teacher* faculty doctor* physician* nurse* beds capital asset* equipment machine*
        vehicle* land area acre* floor fuel feed fertili* material* supplies payroll salar*
        cost costs expens* expenditure* spending budget opex capex totex
        personal emplead* trabaj* horas docente* medico* enfermer* camas gasto* costo* coste*
        insumo* custo custos despesa* funcionari* leitos effectif* heures cout* depense* lits
        *arbeiter *kosten aufwand stunden betten flache kapital lehrer arzte dipendenti addetti
        costi spese pracowni* koszt* maliyet* gider* personel biaya pegawai
        персонал* работник* сотрудник* затрат* расход* капитал* труд*
        员工 職員 従業員 人员 劳动 资本 資本 成本 费用 費用 支出 床位 직원 인력 비용 자본
    """,
    "output": """
        output* sale sales revenue* income turnover profit* earnings loan* visit* patient*
        inpatient* outpatient* discharge* admission* treatment* graduate* publication* customer*
        passenger* parcel* deliveries transaction* accounts production harvest milk gdp sold
        venta* ingreso* prestamo* paciente* consulta* cliente* produc* venda* receita* vente*
        recette* umsatz *erlos* ertrag* gewinn* besuch* kunden kredite vendite ricavi fatturato
        sprzedaz* przychod* satis satislar gelir* pendapatan penjualan
        выручк* доход* прибыл* продаж* выпуск*
        销售 売上 収益 收入 利润 利益 产量 产值 贷款 患者 매출 수익 이익
    """,
    "doubtful": """
        price* wage* bad undesirable loss* waste* emission* co2 so2 nox pollut* death* accident*
        complaint* nonperforming npl precio* preco* prix preis* цена 价格 価格 排放
    """,
    "key": """
        id ids code key row idx seq serial cert zip postcode rank codigo cod clave fila nummer
        zeile kennung identifiant ligne kod код номер 编号 代码 序号 番号 코드 번호
    """,
    "ratio": """
        pct perc percent* rate ratio ratios proportion fraction capita roa roe roi
        tasa porcent* proporcion taxa percentual* taux pourcent* *quote *anteil prozent* tasso
        oran orani yuzde rasio persen* procent* odsetek wskaznik udzial
        доля процент* коэффициент* душу 率 比例 比重 占比 人均 割合 비율 률 율
    """,
    # Hours per year, and the average staff over a year, do add up.
    "perhaps a ratio": """
        per average avg mean median share index score rating margin density satisfaction
        promedio media medio indice moyen* par durchschnitt* mittel* pro ortalama rata sredni*
        gemiddeld* средн* индекс уровень 平均 指数 평균
        scores ratings indices indexes idx nps enps csat gpa hdi gini alos saidi saifi caidi likert
        percentile* coefficient* probability expectancy occupancy utilisation utilization
        punctuality reliability availability accuracy efficiency productivity uptime ranking
        puntuacion puntaje calificacion valoracion satisfac* pontuacao punteggio voto soddisfazione
        *index *zufriedenheit bewertung auslastung indeks endeks* puan* skor* ocena
        рейтинг* балл* оценк* 评分 得分 满意度 満足度 評価 점수 지수 만족도
    """,
    # These also qualify amounts, as in "pupils of grade 5" and "population of working age".
    "perhaps a scale": """
        quality grade grades star stars rank level age temperature speed ph iq pisa ces mortality
        calidad qualidade qualite qualitat qualita nota notas note nivel niveau edad
    """,
    "count": """
        number count total trips visits calls orders cases jobs patients customers passengers
        parcels deliveries transactions accounts graduates publications staff employees beds
    """,
}
_WORD = re.compile(r"[^\W\d_]+")
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")


def plain_letters(text: str) -> str:
    """Give the text in lower case and without accents."""
    parts = unicodedata.normalize("NFKD", text.casefold().replace("ı", "i").replace("ł", "l"))
    return unicodedata.normalize("NFC", "".join(c for c in parts if not unicodedata.combining(c)))


def suggests(title: str, kind: str) -> bool:
    """Whether a title has a word of this kind, such as "input" or "ratio". See `_WORDS`."""
    text = plain_letters(_CAMEL_HUMP.sub(" ", title[: limits.NAME_LENGTH]))
    whole, starts, ends, parts = _spellings(kind)
    words = [*_WORD.findall(text), *text.split()]
    return any(part in text for part in parts) or any(
        word in whole or word.startswith(starts) or word.endswith(ends) for word in words
    )


@cache
def _spellings(kind: str) -> tuple[set[str], Names, Names, Names]:
    """Sort a kind's entries into whole words, starts, ends, and parts that match anywhere."""
    words = _WORDS[kind].split()
    parts = [word for word in words if word[0] >= "\u2e80" or word[0] == word[-1] == "*"]
    return (
        set(words),
        tuple(word[:-1] for word in words if word[-1] == "*"),
        tuple(word[1:] for word in words if word[0] == "*"),
        tuple(part.strip("*") for part in parts),
    )
