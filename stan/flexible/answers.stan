/**
 * The log chance of all the scores.
 *
 * An ordinary answer is the value between whose cuts a normal z falls. A wild one says nothing
 * about the patient: it is the worst score, the best, or a stray one like any of the cohort's.
 *
 * @param wild_log_odds Of the worst score and of the best, against an ordinary answer
 */
real answers_log_chance(vector low, vector high, vector level, real noise,
                        vector wild_log_odds, matrix at_end, vector if_stray, real stray_odds) {
  vector[2] odds = exp(wild_log_odds);
  vector[rows(low)] ordinary = Phi((high - level) / noise) - Phi((low - level) / noise);
  return sum(log(ordinary + at_end * odds + if_stray)) - rows(low) * log1p(sum(odds) + stray_odds);
}
