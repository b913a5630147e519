package shape

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// wander walks a crooked lattice, turning back at times, so that legs share roads in both directions.
func wander(rng *rand.Rand, steps int) (line []Point) {
	x, y := rng.IntN(8), rng.IntN(8)
	for range steps {
		line = append(line, cell{int32(2_700_000 + 100*x + 7*(y*y%5)), int32(3_800_000 + 100*y + 9*(x*x%3))}.point())
		if step := 2*rng.IntN(2) - 1; rng.IntN(2) == 0 {
			x = min(max(x+step, 0), 7)
		} else {
			y = min(max(y+step, 0), 7)
		}
	}
	return line
}

func length(line []Point) (total float64) {
	for i := 1; i < len(line); i++ {
		total += math.Hypot(line[i][0]-line[i-1][0], line[i][1]-line[i-1][1])
	}
	return total
}

func isPartOf(part, whole []Point) bool {
	for _, p := range whole {
		if len(part) > 0 && part[0] == p {
			part = part[1:]
		}
	}
	return len(part) == 0
}

func TestEveryLegComesBack(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 0))
		routes := make([][][]Point, 1+rng.IntN(9))
		for i := range routes {
			for range rng.IntN(5) {
				routes[i] = append(routes[i], wander(rng, rng.IntN(20)))
			}
		}
		var b Builder
		for some := range slices.Chunk(routes, 3) {
			b.Add(some)
		}
		lines, err := b.Drawing().Lines()
		if err != nil {
			t.Fatal(err)
		}
		for i, legs := range routes {
			for j, want := range legs {
				got := lines.Leg(i, j)
				if (got == nil) != (want == nil) || !isPartOf(got, want) || math.Abs(length(got)-length(want)) > 1e-5 ||
					got != nil && (got[0] != want[0] || got[len(got)-1] != want[len(want)-1]) {
					t.Fatalf("seed %d: route %d, leg %d is %v, want %v", seed, i, j, got, want)
				}
			}
		}
	}
}

func TestASharedRoadIsHeldOnce(t *testing.T) {
	var road []Point
	for i := range 1000 {
		road = append(road, Point{27 + float64(i)/1000, 38 + float64(i%2)/1000})
	}
	back := slices.Clone(road)
	slices.Reverse(back)
	var one, many Builder
	one.Add([][][]Point{{road}})
	for i := range 100 {
		many.Add([][][]Point{{road[i : i+2], road[:1000-i], back[i:]}})
	}
	alone, shared := one.Drawing(), many.Drawing()
	if shared.Points != alone.Points || len(shared.Routes[99]) > 20 {
		t.Errorf("the points take %d bytes, not %d, and a route %d", len(shared.Points), len(alone.Points), len(shared.Routes[99]))
	}
}

func TestALegWithNoRoadIsStraight(t *testing.T) {
	path := []Point{{27, 38}, {27.1, 38.1}, {27.3, 38}}
	var b Builder
	b.Add([][][]Point{{{{27, 38.001}, {27.05, 38.001}, {27.1, 38.001}, {27.1, 38.1}}, nil}})
	lines, _ := b.Drawing().Lines()
	if got := lines.Through(0, path, Detail); !slices.Equal(got, []Point{{27, 38.001}, {27.1, 38.001}, {27.1, 38.1}, {27.3, 38}}) {
		t.Errorf("the first route is %v", got)
	}
	if got := lines.Through(1, path, Detail); !slices.Equal(got, path) {
		t.Errorf("a route that was not drawn is %v", got)
	}
}

func TestADamagedDrawingIsRefused(t *testing.T) {
	for _, route := range []string{"A", "A?", "@", "A?C", "A@?", "_", " ", "}~~~~~~~~~~~N??"} {
		if _, err := (&Drawing{Points: "????", Routes: []string{route}}).Lines(); err == nil {
			t.Errorf("the route %q was taken", route)
		}
	}
}
