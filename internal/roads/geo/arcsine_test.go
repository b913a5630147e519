package geo

import (
	"math"
	"testing"
)

func TestTheSeriesAgreesWithTheArcsine(t *testing.T) {
	for x := 1e-12; x <= 1; x *= 1.01 {
		if got, want := arcsine(x), math.Asin(x); math.Abs(got-want) > 1e-15*want {
			t.Fatalf("arcsine(%v) is %v, want %v", x, got, want)
		}
	}
}
