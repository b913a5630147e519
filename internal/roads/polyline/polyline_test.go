package polyline

import (
	"slices"
	"testing"
)

func TestTheFormatsOwnExample(t *testing.T) {
	const text = "_p~iF~ps|U_ulLnnqC_mqNvxq`@"
	points := [][2]float64{{-120.2, 38.5}, {-120.95, 40.7}, {-126.453, 43.252}}
	if got := Encode(points); got != text {
		t.Errorf("encoded as %s", got)
	}
	if got, err := Decode(text); err != nil || !slices.Equal(got, points) {
		t.Errorf("decoded as %v, %v", got, err)
	}
	for _, wrong := range []string{text[:5], text[:len(text)-1], "a b"} {
		if _, err := Decode(wrong); err == nil {
			t.Errorf("%q was accepted", wrong)
		}
	}
}

func TestSimplifyKeepsBendsAndTurnsBack(t *testing.T) {
	// At this latitude, the second point is 0.6 m off the line, and the third is a dead end.
	line := [][2]float64{{27, 60}, {27.00001, 60.001}, {27, 60.003}, {27, 60.002}, {27.001, 60.002}}
	if got := Simplify(line, 1); !slices.Equal(got, slices.Delete(slices.Clone(line), 1, 2)) {
		t.Errorf("within a metre it is %v", got)
	}
	if got := Simplify(line, 0.5); !slices.Equal(got, line) {
		t.Errorf("within half a metre it is %v", got)
	}
	loop := [][2]float64{{27, 38}, {27.001, 38}, {27, 38}}
	if got := Simplify(loop, 1); !slices.Equal(got, loop) {
		t.Errorf("a loop becomes %v", got)
	}
}
