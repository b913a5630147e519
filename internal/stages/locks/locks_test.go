package locks_test

import (
	"bytes"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/kervan-vrp/kervan/internal/dev/plantest"
	"github.com/kervan-vrp/kervan/internal/dev/testkit"
	"github.com/kervan-vrp/kervan/pkg/formats"
	"github.com/kervan-vrp/kervan/pkg/models"
	"github.com/kervan-vrp/kervan/pkg/pipeline"
)

// lockSome locks a third of the routes whole and a third in part, and has the plan go through its file.
func lockSome(p *models.Problem, plan *models.Plan, seed uint64) *models.Plan {
	random := rand.New(rand.NewPCG(seed, 5))
	for i := range plan.Routes {
		r := &plan.Routes[i]
		r.Locked = []models.Lock{0, models.LockedWhole, models.Lock(1 + random.IntN(len(r.Stops)))}[(i+int(seed))%3]
	}
	var file bytes.Buffer
	plantest.Must(0, formats.WritePlan(&file, formats.JSON, p, plan))
	return plantest.Must(formats.DecodePlan("plan.json", &file, p))
}

// requireLocksKept expects the locked routes first, in their order.
func requireLocksKept(t *testing.T, name string, initial, plan *models.Plan) {
	t.Helper()
	near := func(a, b float64) bool { return math.Abs(a-b) < 1e-5 }
	same := func(a, b models.Stop) bool {
		return a.Type == b.Type && a.Order == b.Order && a.Depot == b.Depot && a.ID == b.ID &&
			slices.EqualFunc(a.Quantity, b.Quantity, near) && near(a.Start, b.Start) && near(a.Departure, b.Departure)
	}
	for i, want := range slices.DeleteFunc(slices.Clone(initial.Routes), func(r models.Route) bool { return r.Locked == 0 }) {
		got := plan.Routes[i]
		if want.Locked > 0 {
			want.Stops, got.Stops, want.Return = want.Stops[:want.Locked], got.Stops[:min(len(got.Stops), int(want.Locked))], got.Return
		}
		// Times that are all 0 count as not given, so Schedule may choose others.
		if want.Departure == 0 && !slices.ContainsFunc(want.Stops, func(s models.Stop) bool { return s.Departure != 0 }) {
			got.Departure, got.Stops = 0, slices.Clone(got.Stops)
			for i := range got.Stops {
				got.Stops[i].Start, got.Stops[i].Departure = 0, 0
			}
		}
		if got.VehicleType != want.VehicleType || got.Locked != want.Locked || !near(got.Departure, want.Departure) ||
			!near(got.Return, want.Return) || !slices.EqualFunc(got.Stops, want.Stops, same) {
			t.Fatalf("%s: got %+v, want %+v", name, got, want)
		}
	}
}

func TestLocksSurviveEveryStageOnAnyExecutorAndAfterResuming(t *testing.T) {
	improved := 0
	for seed := range testkit.Seeds(120) {
		orders, rules := 5+int(seed%20), testkit.All.Some(seed)
		if seed%30 == 29 {
			// This is cut into groups.
			orders, rules = 130, rules&(testkit.Classic|testkit.Shipments|testkit.Reloads|testkit.Returns)
		}
		p := testkit.Problem(seed, orders, rules)
		for i := range p.VehicleTypes {
			p.VehicleTypes[i].Capacity[0] *= float64(1 + seed%2)
		}
		initial := lockSome(p, plantest.Solve(t, p, pipeline.Options{Iterations: 1, Workers: 1}), seed)
		var states [][]byte
		var last pipeline.Progress
		options := pipeline.Options{Iterations: 400, Workers: 2, Seed: seed, Initial: initial, Progress: func(p pipeline.Progress) { last = p }}
		options.Checkpoint = func(state []byte, best *models.Plan) error {
			requireLocksKept(t, p.Name, initial, best)
			states = append(states, state)
			return nil
		}
		plan := plantest.Solve(t, p, options)
		requireLocksKept(t, p.Name, initial, plan)
		// In traffic the timetable may miss the cheapest times, and not the same ones for a route as for its rest.
		exact := rules&testkit.Traffic == 0
		if exact && (math.Abs(last.Cost-plan.Cost.Total) > 1e-3 || plantest.HasNote(plan, "not kept")) {
			t.Errorf("%s: a plan costs %v with the notes %q, after %+v", p.Name, plan.Cost.Total, plan.Notes, last)
		}
		if plan.Cost.Total < initial.Cost.Total-1e-3 {
			improved++
		} else if exact && len(initial.Unassigned) == 0 && plan.Cost.Total > initial.Cost.Total+1e-3 {
			t.Errorf("%s: the cost rose from %v to %v", p.Name, initial.Cost.Total, plan.Cost.Total)
		}
		options.Executor, options.Resume = plantest.Scripted(plantest.Honestly), states[len(states)/2]
		if resumed := plantest.Solve(t, p, options); plantest.RoutesOf(resumed) != plantest.RoutesOf(plan) {
			t.Errorf("%s: a resumed run gave other routes", p.Name)
		}
	}
	if improved < int(testkit.Seeds(120))/5 {
		t.Errorf("only %d plans were improved", improved)
	}
}

// day has one van that serves a at 08:30 and b at 09:10, and room for more.
func day(t *testing.T, vehicle, more string) (*models.Problem, *models.Plan) {
	p := plantest.Parse(t, `{`+plantest.Origin+`, "vehicle_types": [{"id": "van", "count": 1, "capacity": 10`+vehicle+`}],
		"orders": [{"id": "a", "x": 0, "y": 30, "demand": 4}, {"id": "b", "x": 40, "y": 30, "demand": 4}`+more+`]}`)
	return p, &models.Plan{Routes: []models.Route{{VehicleType: "van", Locked: 1, Departure: 480, Return: 600, Stops: []models.Stop{
		{Type: models.Delivery, Order: "a", Quantity: []float64{4}, Start: 510, Departure: 510}, {Order: "b", Start: 550, Departure: 550},
	}}}}
}

func TestTheRestOfALockedRouteIsPlannedAgain(t *testing.T) {
	const near = `, {"id": "c", "x": 20, "y": 30, "demand": 2`
	for name, c := range map[string]struct{ vehicle, more, want string }{
		"a new order joins the trip":             {``, near + `}`, "a c b"},
		"the locked stop's goods took room":      {``, near + `.5, "priority": 1}`, "a c"},
		"a late order waits for the next trip":   {`, "reload": {}`, `, {"id": "c", "x": 0, "y": 10, "demand": 2, "release": 490}`, "a b hub c"},
		"a window has closed in the meantime":    {``, near + `, "windows": [[0, 525]]}`, "a b"},
		"the distance so far counts":             {`, "max_distance": 125`, `, {"id": "c", "x": 0, "y": 50, "demand": 1}`, "a c"},
		"the stops so far count":                 {`, "max_stops": 2`, `, {"id": "c", "x": 0, "y": 90, "demand": 1}`, "a b"},
		"the driving so far counts towards rest": {`, "rest": {"after": 100, "duration": 10}, "max_duration": 125`, ``, "a"},
	} {
		p, initial := day(t, c.vehicle, c.more)
		plan := plantest.Solve(t, p, pipeline.Options{Iterations: 2000, Workers: 1, Initial: initial})
		requireLocksKept(t, name, initial, plan)
		var got []string
		for _, stop := range plan.Routes[0].Stops {
			got = append(got, stop.Order+stop.Depot)
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s: got %v, want %s", name, got, c.want)
		}
	}
}

func TestAPlanUnderLocksIsNotCalledOptimal(t *testing.T) {
	for _, method := range []pipeline.Method{pipeline.Auto, pipeline.Threshold, pipeline.SetCover} {
		p, _ := day(t, ``, ``)
		p.VehicleTypes[0].Count = nil
		initial := &models.Plan{Routes: []models.Route{{VehicleType: "van", Locked: models.LockedWhole, Stops: []models.Stop{{Order: "a"}}}}}
		// One route would cost 120.
		plan := plantest.Solve(t, p, pipeline.Options{Iterations: 20_000, Workers: 1, Method: method, Initial: initial})
		if plan.Cost.Total != 160 || plan.Status != models.Feasible || plan.LowerBound != nil {
			t.Errorf("%s: got %+v", method, plan)
		}
	}
}

func TestALockThatBreaksARuleIsRefusedByName(t *testing.T) {
	for words, spoil := range map[string]func(*models.Problem, *models.Route, *models.Plan){
		"route 1: capacity": func(p *models.Problem, _ *models.Route, _ *models.Plan) { p.VehicleTypes[0].Capacity[0] = 3 },
		"route 1: time_window": func(p *models.Problem, _ *models.Route, _ *models.Plan) {
			p.Orders[0].Windows = []models.Window{{End: 500}}
		},
		"route 1: release":              func(p *models.Problem, _ *models.Route, _ *models.Plan) { p.Orders[0].Release = 490 },
		"route 1: stated_time":          func(_ *models.Problem, r *models.Route, _ *models.Plan) { r.Departure = 500 },
		"route 1: unknown_order":        func(_ *models.Problem, r *models.Route, _ *models.Plan) { r.Stops[0].Order = "gone" },
		"route 1: unknown_vehicle_type": func(_ *models.Problem, r *models.Route, _ *models.Plan) { r.VehicleType = "sold" },
		"routes: split":                 func(_ *models.Problem, r *models.Route, _ *models.Plan) { r.Stops[0].Quantity = []float64{3} },
		"routes: count": func(_ *models.Problem, _ *models.Route, plan *models.Plan) {
			plan.Routes = append(plan.Routes, models.Route{VehicleType: "van", Locked: 1, Stops: []models.Stop{{Order: "b"}}})
		},
		"route 1: max_distance": func(p *models.Problem, r *models.Route, _ *models.Plan) {
			p.VehicleTypes[0].MaxDistance, r.Locked = new(100.0), models.LockedWhole
		},
		"optional order is served whole": func(p *models.Problem, r *models.Route, _ *models.Plan) {
			p.SplitDeliveries, p.Orders[0].SkipCost, r.Stops[0].Quantity, r.Locked = true, new(5.0), []float64{3}, models.LockedWhole
		},
	} {
		p, initial := day(t, ``, ``)
		spoil(p, &initial.Routes[0], initial)
		_, err := pipeline.Solve(t.Context(), p, pipeline.Options{Iterations: 10, Initial: initial})
		if _, bad := errors.AsType[*models.InputError](err); !bad || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want bad input with %q", err, words)
		}
	}
}

// Problems of different seeds share their ids and nothing else, so locks break every kind of rule.
func TestLocksForAnyOtherProblemAreKeptOrRefused(t *testing.T) {
	kept := 0
	for seed := range testkit.Seeds(200) {
		rules := testkit.All.Some(seed)
		p := testkit.Problem(seed, 8, rules)
		initial := lockSome(p, plantest.Solve(t, p, pipeline.Options{Iterations: 1, Workers: 1}), seed)
		changed, other := testkit.Problem(seed, 8, rules), testkit.Problem(seed+1, 8, rules&^testkit.Shipments)
		for i := int(seed % 4); i < len(changed.Orders); i += 4 {
			other.Orders[i].Place = changed.Orders[i].Place
			changed.Orders[i] = other.Orders[i]
		}
		plan, err := pipeline.Solve(t.Context(), changed, pipeline.Options{Iterations: 100, Workers: 1, Initial: initial})
		if _, bad := errors.AsType[*models.InputError](err); err != nil && !bad {
			t.Fatalf("%s: %v", p.Name, err)
		}
		if err == nil {
			requireLocksKept(t, p.Name, initial, plan)
			kept++
		}
	}
	if kept < int(testkit.Seeds(200))/5 {
		t.Errorf("only %d plans kept their locks", kept)
	}
}
