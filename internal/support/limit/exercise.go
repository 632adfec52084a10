package limit

// ExerciseDates bounds the dates of a Bermudan option, and those at which a function of the
// time under an American option or an extreme changes its form.
const ExerciseDates = 4000
