package roadmap

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"
)

// comparison is one leg, by the car profile here and by OSRM's.
type comparison struct {
	from, to        Point
	ours            Leg
	metres, seconds float64
}

func (c comparison) distanceGap() float64 {
	return math.Abs(1000*c.ours.Km()-c.metres) / max(c.metres, 1)
}
func (c comparison) timeGap() float64 {
	return math.Abs(60*c.ours.Minutes()-c.seconds) / max(c.seconds, 1)
}

// osrmFor returns the address of a server that runs OSRM's car profile on one of the real maps.
func osrmFor(t testing.TB, name string) string {
	t.Helper()
	variable := "KERVAN_TEST_OSRM_" + strings.ToUpper(name)
	if os.Getenv(variable) == "" {
		t.Skip(variable + " is not set")
	}
	return os.Getenv(variable)
}

func ask(t testing.TB, server, service, query string, places []*Place, read func(io.Reader) error) {
	t.Helper()
	var coordinates []string
	for _, p := range places {
		coordinates = append(coordinates, fmt.Sprintf("%.6f,%.6f", p.Lon, p.Lat))
	}
	response, err := http.Get(fmt.Sprintf("%s/%s/v1/driving/%s?%s", server, service, strings.Join(coordinates, "%3B"), query))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = response.Body.Close() }()
	if err := read(response.Body); err != nil || response.StatusCode != http.StatusOK {
		t.Fatalf("OSRM answered %s: %v", response.Status, err)
	}
}

func compare(t *testing.T, r *Router, server string, from, to Point) comparison {
	t.Helper()
	var answer struct {
		Routes [1]struct{ Distance, Duration float64 }
	}
	ask(t, server, "route", "overview=false", []*Place{{Point: from}, {Point: to}}, func(body io.Reader) error { return json.NewDecoder(body).Decode(&answer) })
	return comparison{from, to, r.Leg(r.Snap(from.Lat, from.Lon), r.Snap(to.Lat, to.Lon)), answer.Routes[0].Distance, answer.Routes[0].Duration}
}

// percentiles sorts the legs by a gap, and returns its median and 95th percentile.
func percentiles(legs []comparison, gap func(comparison) float64) (median, p95 float64) {
	slices.SortFunc(legs, func(a, b comparison) int { return cmp.Compare(gap(a), gap(b)) })
	return gap(legs[len(legs)/2]), gap(legs[len(legs)*95/100])
}

func TestTheCarAgreesWithOSRM(t *testing.T) {
	for _, name := range []string{"monaco", "andorra"} {
		t.Run(name, func(t *testing.T) {
			server := osrmFor(t, name)
			r, random := routerAt(t, realMap(t, name), Options{}, Profile{}), rand.New(rand.NewPCG(1, 1))
			bounds := r.Bounds()
			for _, sample := range []struct {
				name string
				draw func() Point
			}{
				{"on streets", func() Point { return r.RandomPoint(random) }},
				{"anywhere", func() Point {
					return Point{bounds.South + random.Float64()*(bounds.North-bounds.South), bounds.West + random.Float64()*(bounds.East-bounds.West)}
				}},
			} {
				legs := make([]comparison, 1000)
				for i := range legs {
					legs[i] = compare(t, r, server, sample.draw(), sample.draw())
				}
				timeMedian, timeP95 := percentiles(legs, comparison.timeGap)
				median, p95 := percentiles(legs, comparison.distanceGap)
				t.Logf("%s: distance median %.2f%%, p95 %.2f%%; time median %.2f%%, p95 %.2f%%", sample.name, 100*median, 100*p95, 100*timeMedian, 100*timeP95)
				for _, c := range legs[len(legs)-10:] {
					t.Logf("%.6f to %.6f: %.0f m in %.0f s, OSRM %.0f m in %.0f s", c.from, c.to, 1000*c.ours.Km(), 60*c.ours.Minutes(), c.metres, c.seconds)
				}
				if median > 0.02 || p95 > 0.1 || timeMedian > 0.1 {
					t.Errorf("%s, the gaps are too wide", sample.name)
				}
			}
		})
	}
}
