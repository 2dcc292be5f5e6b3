"""The words by which columns and visits are recognised, in the main European languages."""

from ....text.times import TimeUnit
from .words import Terms

UNITS: dict[TimeUnit, Terms] = {
    "days": Terms(
        "d day days dy ady pod jour jours tag tage tagen dia dias giorno giorni gg dag dagen dagar "
        "dage dager dzien dni день дня дней"
    ),
    "weeks": Terms(
        "w wk wks pow week weeks sem semaine semaines woche wochen wo semana semanas settimana "
        "settimane weken vecka veckor uge uger uke uker tydzien tygodnie tygodni неделя недели "
        "недель"
    ),
    "months": Terms(
        "m mo mos pom mpo mon mth mths mnth mnths month months mois monat monate monaten mes meses "
        "mese mesi maand maanden mnd manad manader maned maneder miesiac miesiace miesiecy мес "
        "месяц месяца месяцев"
    ),
    "years": Terms(
        "y yr yrs poy year years an ans annee annees jahr jahre jahren ano anos anno anni jaar "
        "jaren ar rok lata lat год года лет"
    ),
}
HOURS = Terms("h hr hrs hour hours heure heures stunde stunden hora horas")

BASELINE = Terms(
    "baseline base bl bsl basal basale basis *preop *praop *praeop *pretreat *pretx *presurg "
    "*prequir *pretrat *ausgangs *baslinje *przedop *исходн"
)
# A baseline, unless the file has a later one.
EARLY_BASELINE = Terms(
    "screening enrolment enrollment admission inclusion initial intake aufnahme einschluss"
)
BEFORE = Terms("pre before prior avant vor pra prae antes prima voor fore przed до")
AFTER = Terms("post after since from *postop apres depuis nach seit despues tras desde dopo apos")
TREATMENT = Terms(
    "op ops surg surgery surgical *operat *operac *operaz treatment treat tx rx trtsdt therapy "
    "procedure prostatectomy rp rarp ralp rt radiotherapy index dos chirurgie intervention "
    "intervento traitement behandlung cirugia cirurgia chirurgia tratamiento injury stroke opdatum "
    "*операци"
)
# Counts visits without timing them.
ORDER = Terms(
    "visit visits avisit visite visita besuch bezoek besok wizyta визит v t event wave round obs "
    "observation occasion session timepoint tp point fu followup up assessment survey zeitpunkt "
    "messzeitpunkt termin"
)
TIME = Terms(
    "time times temps zeit tiempo tempo tijd tid czas время period interval elapsed delai suivi "
    "seguimiento follow moment momento phase *zeitpunkt"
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
SCORE = Terms(
    "*score total sum outcome result value points punkte punktzahl wert summe ergebnis puntuacion "
    "puntaje pontuacao punteggio resultat valeur valor uitslag poang wynik балл *function "
    "*fonction *funktion *funcion *sexu *urin *continen *erecti bowel qol aval"
)
# Figures that are worked out from a score, or are about it.
DERIVED = Terms(
    "change delta diff difference ratio missing answered flag category predicted imputed percentile"
)
INSTRUMENT = Terms("epic iief ief ipss shim ucla pci aua auass iciq eortc qlq sf promis")
MEASURE = Terms(
    "domain measure instrument variable scale subscale questionnaire outcome item test parameter "
    "param paramcd domaine skala"
)
DATE = Terms("date dates dt dat *datum fecha data dato дата timestamp dos")
SURVEY = Terms(
    "*survey *questionn *visit *assess *complet *follow fu *respons prom proms *fragebogen *befrag "
    "*encuesta *cuestionario *enquete *consult *evalua"
)
OTHER_EVENT = Terms("*diagnos *biops *death *export *consent *discharge *enrol *recurr *relapse")
AGE = Terms("age alter edad eta idade leeftijd alder wiek возраст")
SITE = Terms("site centre center hospital clinic klinik zentrum centro")
SEX = Terms("sex gender sexe geschlecht sexo sesso")
CHARACTERISTIC = Terms(
    "bmi imc weight height gewicht poids peso psa gleason isup asa charlson cci volume stage grade"
)
ADMINISTRATIVE = Terms(
    "*redcaprepeat *repeatinstance *repeatinstrument *surveyidentifier *timestamp unnamed"
)
FREE_TEXT = Terms(
    "note notes *comment *remark *bemerkung *kommentar *remarque observaciones *comentario "
    "*opmerking freetext"
)
SUMMARY = Terms(
    "mean means average averages median total totals minimum maximum overall grandtotal subtotal "
    "standarddeviation moyenne mediane ecarttype mittelwert summe gesamt promedio totale "
    "gemiddelde totaal"
)
# These could as well be a site's code or a patient's initials.
SHORT_SUMMARY = Terms("avg sd std stdev stddev se sem sum count min max media n iqr mw all range")
SUMMARY_FILLER = Terms("score scores value patients of the group cohort dev standard error")

PERSONAL_NAME = Terms("name names nom nome naam namn navn")
# Things other than people that have names.
NAMED_THING = Terms(
    "event visit site centre center hospital clinic drug treatment group arm procedure study form "
    "instrument domain variable measure scale surgeon consultant"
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
