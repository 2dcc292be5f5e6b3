"""Every word and vendor's heading that the reader knows, in the main European languages.

This is data. A word here is evidence, which the values may outweigh.
"""

from ....text.times import TimeUnit
from .words import Terms

UNITS: dict[TimeUnit, Terms] = {
    "days": Terms(
        "d day days dy ady pod jour jours tag tage tagen dia dias giorno giorni gg dag dagen dagar "
        "dage dager dzien dni doba день дня дней paiva paivaa gun dpo pot"
    ),
    "weeks": Terms(
        "w wk wks pow week weeks sem semaine semaines woche wochen wo semana semanas settimana "
        "settimane weken vecka veckor uge uger uke uker tydzien tygodnie tygodni неделя недели "
        "недель veckan viikko viikkoa hafta tyden tydny tydnu tyg"
    ),
    "months": Terms(
        "m mo mos pom mpo mon mth mths mnth mnths month months mois monat monate monaten mes meses "
        "mese mesi maand maanden mnd manad manader maned maneder miesiac miesiace miesiecy мес "
        "месяц месяца месяцев mdr kk kuukausi kuukautta mesic mesice mesicu luni"
    ),
    "years": Terms(
        "y yr yrs poy year years an ans annee annees jahr jahre jahren ano anos anno anni jaar "
        "jaren ar rok lata lat год года лет vuosi vuotta yil roky"
    ),
}
HOURS = Terms("h hr hrs hour hours heure heures stunde stunden hora horas")
# Two words in which the unit is part of what is measured, as in "pads per day".
RATES = Terms(
    "perday aday eachday perweek perdag perdygn prdag omdagen pergiorno algiorno aldia pordia "
    "pertag perjour perdia porsemana protag jetag prowoche parjour parsemaine nadobe nadzien вдень"
)
# Before the span that a question asks about, as in "last 4 weeks".
RECALL = Terms("in per last past letzte letzten dernieres ultimas ultime afgelopen")
# What is counted by the day, so that "pads_day_3" may be no day 3.
COUNTED = Terms("pad pads vorlagen protections absorbentes pannolini leaks voids episodes")
_CARDINALS = "zero one two three four five six seven eight nine ten eleven twelve"
NUMBERS = {word: str(number) for number, word in enumerate(_CARDINALS.split())} | {
    "eighteen": "18",
    "first": "1",
    "second": "2",
    "third": "3",
    "fourth": "4",
    **dict.fromkeys(["zwei", "deux", "twee"], "2"),
    **dict.fromkeys(["drei", "trois", "drie", "tres", "tre"], "3"),
    **dict.fromkeys(["sechs", "zes", "seis", "sei"], "6"),
    **dict.fromkeys(["zwolf", "douze", "twaalf", "doce", "dodici"], "12"),
}
TENS = {"twenty": 20, "thirty": 30, "forty": 40, "sixty": 60}
MINUS = Terms("minus neg")
INEXACT = Terms("half quarter over under beyond plus demi halb medio")

BASELINE = Terms(
    "baseline base bl bsl basal basale basis *preop *praop *praeop *pretreat *pretx *presurg "
    "*prequir *pretrat *ausgangs *baslinje *przedop *исходн *nulmeting *nullmess *voormeting "
    "*uitgangs *utgangs *udgangs *basislinie *wyjsciow *lahtotaso *prechir *precirug *preinterven "
    "*predop"
)
# Time may be counted from this, and from no other word for the baseline.
ORIGIN = Terms("baseline bl base")
# A baseline, unless the file has a later one.
EARLY_BASELINE = Terms(
    "screening enrolment enrollment admission inclusion initial intake aufnahme einschluss "
    "inclusie inclusione inklusion inicial arruolamento cribado"
)
BEFORE = Terms(
    "pre before prior avant vor pra prae antes prima voor fore przed до innan ennen pred oncesi"
)
# These mean "before" only beside a length of time.
AHEAD = Terms(
    "ahead advance preceding previous earlier until till leading *vorher vorab zuvor *voorafgaand "
    "*previo *previa previos *precedent precedant *anterior ante auparavant перед "
    "lead amont vorfeld forud inden *prealable *anticip awaiting short eve vortag veille vispera"
)
AFTER = Terms("post after since from *postop apres depuis nach seit despues tras desde dopo apos")
TREATMENT = Terms(
    "op ops surg surgery surgical *operat *operac *operaz treatment treat tx rx trtsdt therapy "
    "procedure prostatectomy rp rarp ralp rt radiotherapy index dos chirurgie intervention "
    "intervento traitement behandlung cirugia cirurgia chirurgia tratamiento injury stroke opdatum "
    "*операци theatre theater ingreep eingriff *prostatektom *prostatectom quirofano leikkaus "
    "zabieg zabiegiem zabiegu ameliyat"
)
# The date of whatever a study counts from, which is often the diagnosis.
VAGUE_TREATMENT = Terms("index")
# Counts visits without timing them.
ORDER = Terms(
    "visit visits avisit visite visita besuch bezoek besok wizyta визит v t event wave round obs "
    "observation occasion session timepoint tp point fu followup up assessment survey zeitpunkt "
    "messzeitpunkt termin"
)
TIME = Terms(
    "time times temps zeit tiempo tempo tijd tid czas время period interval elapsed delai suivi "
    "seguimiento follow moment momento phase *zeitpunkt when wann quand"
)
FILLER = Terms(
    "at of the to in and de du d l la le del della di da do der dem en na po после el a no nr num "
    "number name label nominal actual exact merged redcap questionnaire check control controle "
    "kontrolle"
)

ID = Terms(
    "id ids identifier identifiant identificador pid ptid patid subjid usubjid studyid recordid "
    "caseid pseudonym"
)
PATIENT = Terms(
    "*patient *paciente *paziente *pacjent *pasient *пациент *subject *participant *proband pat pt "
    "subj sujet sujeto record case person animal mouse rat teilnehmer fall"
)
ID_FILLER = Terms("study no nr num number numero nummer n code codigo codice key de du del unique")
ID_NUMBER = Terms("no nr num number numero nummer code codigo codice key")
STUDY = Terms("study studie trial etude estudio studio screening randomisation randomization")
# Things other than patients that have identifiers.
IDENTIFIED_THING = Terms(
    "survey response instance form visit event site centre center surgeon row entry submission "
    "session encounter package questionnaire"
)
GENERIC_SCORE = Terms("score scores value total")
# As in "epic_sexual_v2".
VERSION = Terms("v ver version new old rev revised neu alt nieuw nouveau nuevo nuovo ny b")
ITEM = Terms("q item question frage")
SCORE = Terms(
    "*score total sum outcome result value points punkte punktzahl wert summe ergebnis puntuacion "
    "puntaje pontuacao punteggio resultat valeur valor uitslag poang wynik балл *function "
    "*fonction *funktion *funcion *sexu *urin *continen *erecti bowel qol aval"
)
# Figures that are worked out from a score, or are about it.
DERIVED = Terms(
    "change delta diff difference ratio missing answered flag category predicted imputed percentile"
)
# About the filling in of a form, and not its result.
FORM_DETAIL = Terms(
    "items questions answers completed completion completeness unanswered skipped progress "
    "duration seconds secs version attempt attempts reminders page pages nitems nmiss fragen "
    "*beantwort *ausgefull *dauer vragen *beantwoord *ingevuld duur reponses *rempli duree "
    "preguntas *respondid *contestad *completad duracion domande risposte *compilat durata *besvar "
    "fragor totaltime timetaken timespent latency"
)
INSTRUMENT = Terms(
    "epic iief ief ipss shim ucla pci aua auass iciq eortc qlq sf promis qor ehs oabss"
)
NUMBERED_INSTRUMENT = Terms("epic26 epic50 iief5 iief6 iief15 ief5 sf12 sf36")
DOMAIN = Terms("*sexu *urin *continen *erecti bowel *hormon *irritat *poten")
SEXUAL = Terms("*sex sf *erecti")
PART_OF_INSTRUMENT = Terms(
    "qol bother voiding storage desire orgasm orgasmic satisfaction intercourse"
)
EPIC, PCI, IIEF = Terms("epic"), Terms("ucla pci"), Terms("iief ief")
IPSS, SHIM, ERECTILE = Terms("ipss auass auasi"), Terms("shim"), Terms("ef efd *erecti")
HIGHER_IS_WORSE = Terms("ipss auass auasi aua iciq oabss epiccp pad pads pain")
# Higher is worse, if the scores agree.
SYMPTOM = Terms("*symptom *leak *vorlage protections *schmerz douleur dolor dolore pijn *nocturia")
# By whether a higher score is worse, as in "higher = worse".
DIRECTIONS = {
    True: Terms("*higherworse *higherisworse *lowerbetter *lowerisbetter *hoherschlechter"),
    False: Terms("*higherbetter *higherisbetter *lowerworse *lowerisworse *hoherbesser"),
}
# Before the highest score, as in "out of 25".
OUT_OF = "out of|max|maximum|von|sur|sobre|su|van"
# A score that nobody reported.
IMPUTED = Terms(
    "locf wocf bocf nocb lvcf *imput *carriedforward *carryforward *carriedover *interpol "
    "*fortgeschrieb *fortschreib *geimputeerd *arrastrad "
    "estimated geschatzt geschat estime estimado stimato substituted ersetzt"
)
DERIVATION = Terms("dtype derivationtype")
NO = Terms("0 n no false non nein nee nej none observed reported original actual measured")
YES = Terms("1 y yes true oui ja si x")
UNIT = Terms("*unit *einheit *eenheid unidad unidade *enhet *enhed jednostka uom")
MEASURE = Terms(
    "domain measure instrument variable scale subscale questionnaire outcome item test parameter "
    "param paramcd domaine skala"
)
DATE = Terms("date dates dt dat *datum fecha data dato дата timestamp dos")
SURVEY = Terms(
    "*survey *questionn *visit *assess *complet *follow fu *respons prom proms *fragebogen *befrag "
    "*encuesta *cuestionario *enquete *consult *evalua seen attended *besuch *untersuch *bezoek "
    "*besok *erhebung"
)
# When a form was due or typed in, and not when it was answered.
CLERICAL = Terms(
    "entered entry typed keyed created modified updated uploaded scanned imported *timestamp due "
    "*scheduled *planned expected target next *eingabe *erfass *geplant *invoer *ingevoerd *saisie "
    "*prevu *prevista *inserimento *registro"
)
OTHER_EVENT = Terms(
    "*diagnos *biops *death *export *consent *discharge *enrol *recurr *relapse *referr *entlass"
)
AGE = Terms("age alter edad eta idade leeftijd alder wiek возраст")
SITE = Terms("site centre center hospital clinic klinik zentrum centro")
SEX = Terms("sex gender sexe geschlecht sexo sesso")
CHARACTERISTIC = Terms(
    "bmi imc weight height gewicht poids peso psa gleason isup asa charlson cci volume stage grade"
)
ADMINISTRATIVE = Terms(
    "*redcaprepeat *repeatinstance *repeatinstrument *surveyidentifier *timestamp unnamed"
)
COUNTER = Terms("row rows rownames rownum rownumber index n no nr x")
FORM_STATUS = Terms("0 1 2 incomplete unverified complete")
SURVEY_TOOL_ROW = '{"ImportId"'
FREE_TEXT = Terms(
    "note notes *comment *remark *bemerkung *kommentar *remarque observaciones *comentario "
    "*opmerking freetext"
)
SUMMARY = Terms(
    "mean means average averages median total totals minimum maximum overall grandtotal subtotal "
    "standarddeviation moyenne mediane ecarttype mittelwert summe gesamt promedio totale "
    "gemiddelde totaal deviation *abweichung *durchschnitt desviacion deviazione *deviatie "
    "*medelvarde gennemsnit gjennomsnitt srednia среднее итого"
)
# These could as well be a site's code or a patient's initials.
SHORT_SUMMARY = Terms("avg sd std stdev stddev se sem sum count min max media n iqr mw all range")
SUMMARY_FILLER = Terms("score scores value patients of the group cohort dev standard error")

PERSONAL_NAME = Terms("name names nom nome naam namn navn")
# Things other than people that have names.
NAMED_THING = Terms(
    "event visit site centre center hospital clinic drug treatment group arm procedure study form "
    "instrument domain variable measure scale surgeon consultant survey package questionnaire "
    "phase"
)
BIRTH = Terms(
    "dob yob ddn *birth born *brthd *naissance *geburt *gebdat *nacimiento *nascita *nascimento "
    "*geboorte *fodelse *urodzenia *рождения"
)
IDENTIFYING = Terms(
    "mrn *medicalrecord *recordnumber *hospitalnumber *hospitalno hospitalid *chartnumber chartno "
    "hospno hospnum hospid unitno unitnumber urno urnumber *medrec emr ehr chartid chart nhs nhi "
    "chi ssn *socialsecurity *insurancen medicareno urn ipp nip nir nhc dni bsn cpr pesel "
    "*personnummer *codicefiscale *fallnummer *fallnr *aktenzeichen *versichertenn *dossier "
    "*historiaclinica *accession *passport *surname *forename *firstname *lastname *fullname "
    "*familyname *givenname *patientname fname lname ptname initials *prenom *vorname *nachname "
    "*apellido *cognome *sobrenome *achternaam *voornaam *efternamn *nazwisko imie фио *фамилия "
    "имя *nombrecompleto *nombredelpaciente *nombrepaciente *address *adresse street postcode "
    "postal zip zipcode plz *phone *telefon tel mobile fax email mail"
)

NO_ANSWER = Terms(
    "na nan nat null unk nask asku navu msk invalid missing unknown notknown notavailable "
    "notapplicable notrecorded notdone notasked notanswered noanswer nodata blank div0 nv "
    "inconnu manquant unbekannt fehlt fehlend keineangabe desconocido sconosciuto onbekend"
)
# These could be a real category, such as no nerve sparing, but never a score.
NO_NUMBER = Terms(
    "none nil nd ni nk nr ns nc np ka nb sd inv oth x xx xxx m mv miss dk dna ltfu lost refused "
    "declined skipped pending empty value ref num losttofollowup notcompleted notreturned "
    "noresponse dontknow notassessed dead died deceased withdrawn"
)

MONTH_NAMES = (
    "january janvier januar janner enero gennaio janeiro januari",
    "february fevrier februar febrero febbraio fevereiro februari",
    "march mars marz maerz mrz marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei maj",
    "june juin juni junio giugno junho",
    "july juillet juli julio luglio julho",
    "august aout agosto augustus augusti",
    "september septembre septiembre settembre setembro",
    "october octobre oktober octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december decembre dezember diciembre dicembre dezembro desember",
)
