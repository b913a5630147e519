package words

import "math"

// Tidy drops the noise that sums leave beyond the sixth decimal.
func Tidy(x float64) float64 {
	if math.Abs(x) > 1e9 {
		return x
	}
	return math.Round(x*1e6) / 1e6
}

// TidyAll is Tidy for each of some amounts.
func TidyAll(amounts []float64) (tidied []float64) {
	for _, amount := range amounts {
		tidied = append(tidied, Tidy(amount))
	}
	return tidied
}
