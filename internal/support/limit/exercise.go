package limit

// ExerciseDates bounds the dates of a Bermudan option, and those at which a function of the
// time under an American option or an extreme changes its form.
const ExerciseDates = 4000

// ExerciseValues bounds the dates of exercise times the factors, in a simulation.
const ExerciseValues = 1 << 15
