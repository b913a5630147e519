package dropin

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http/httptest"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/kervan-vrp/kervan/internal/roads/osrm/osrmtest"
	"github.com/kervan-vrp/kervan/internal/roads/polyline"
	"github.com/kervan-vrp/kervan/internal/vroom"
	"github.com/kervan-vrp/kervan/pkg/pipeline"
)

func serve(t *testing.T, roads *osrmtest.Server) string {
	server := httptest.NewServer(roads)
	t.Cleanup(server.Close)
	return server.URL
}

func encode(t *testing.T, value any) []byte {
	t.Helper()
	text, err := json.Marshal(value)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func ask(t *testing.T, text []byte, address string, options vroom.Options) (*vroom.Answer, error) {
	request, err := Parse("", text, 1<<20)
	if err != nil {
		return nil, err
	}
	options.Threads = 2
	router := OSRM(func(string) (string, error) { return address, nil })
	return Call{Request: request, Options: options, Began: time.Now(), Router: router, Solve: pipeline.Solve}.Answer(t.Context())
}

func mustAsk(t *testing.T, request object, address string, options vroom.Options) *vroom.Answer {
	t.Helper()
	answer, err := ask(t, encode(t, request), address, options)
	if err != nil {
		t.Fatalf("%v\n%s", err, encode(t, request))
	}
	return answer
}

// withSteps returns the request with an answer's routes as its vehicles' steps.
func withSteps(request object, answer *vroom.Answer) object {
	var vehicles []object
	for _, v := range request["vehicles"].([]object) {
		v = maps.Clone(v)
		for _, route := range answer.Routes {
			if route.Vehicle == uint64(v["id"].(int)) {
				v["steps"] = route.Steps
			}
		}
		vehicles = append(vehicles, v)
	}
	request = maps.Clone(request)
	request["vehicles"] = vehicles
	return request
}

// servesLess ranks as VROOM does, short of the cost.
func servesLess(a, b vroom.Summary) bool {
	return a.Priority < b.Priority || a.Priority == b.Priority && a.Unassigned > b.Unassigned
}

func TestAnAnswerKeepsEveryRuleAndCanBeStartedFrom(t *testing.T) {
	address, served := serve(t, &osrmtest.Server{}), 0
	for seed := range uint64(60) {
		request := randomRequest(seed)
		answer := mustAsk(t, request, address, vroom.Options{Explore: new(2)})
		tasks := len(answer.Unassigned)
		for _, route := range answer.Routes {
			tasks += len(slices.DeleteFunc(slices.Clone(route.Steps), func(s vroom.Step) bool { return s.Job == nil }))
		}
		if want := len(request["jobs"].([]object)) + 2*len(request["shipments"].([]object)); tasks != want {
			t.Errorf("seed %d: the answer has %d of %d tasks", seed, tasks, want)
		}
		if slices.ContainsFunc(answer.Unassigned, func(u vroom.Unassigned) bool { return u.Reason == "" || u.Message == "" }) {
			t.Errorf("seed %d: a task has no reason in %+v", seed, answer.Unassigned)
		}
		served += tasks - len(answer.Unassigned)
		timed := mustAsk(t, withSteps(request, answer), address, vroom.Options{ChooseETA: true}).Summary
		if len(timed.Violations) > 0 || timed.Unassigned != answer.Summary.Unassigned {
			t.Errorf("seed %d: timed again, the routes have %+v", seed, timed)
		}
		if again := mustAsk(t, withSteps(request, answer), address, vroom.Options{Explore: new(0)}); servesLess(again.Summary, answer.Summary) {
			t.Errorf("seed %d: started from %+v, it ends at %+v", seed, answer.Summary, again.Summary)
		}
	}
	if served < 200 {
		t.Errorf("only %d tasks were served", served)
	}
}

func TestWithNoLimitARequestAlwaysGetsTheSameRoutes(t *testing.T) {
	address := serve(t, &osrmtest.Server{})
	first, second := mustAsk(t, randomRequest(3), address, vroom.Options{}), mustAsk(t, randomRequest(3), address, vroom.Options{})
	if len(first.Routes) == 0 || !reflect.DeepEqual(first.Routes, second.Routes) {
		t.Errorf("%s\n%s", encode(t, first), encode(t, second))
	}
}

const onRoads = `{"vehicles": [{"id": 1, "start": [27, 38]}], "jobs": [{"id": 1, "location": [27.2, 38.1]}, {"id": 2, "location": [27.1, 38]}]}`

func TestRoadsGiveTimesDistancesAndALine(t *testing.T) {
	answer, err := ask(t, []byte(onRoads), serve(t, &osrmtest.Server{}), vroom.Options{Geometry: true})
	if err != nil {
		t.Fatal(err)
	}
	route := answer.Routes[0]
	line, err := polyline.Decode(route.Geometry)
	if got := fmt.Sprint(route.Duration, *route.Distance, line, err); got != "1505 30107 [[27 38] [27.1 38] [27.1 38] [27.2 38] [27.2 38.1] [27.2 38.1] [27.2 38.1]] <nil>" {
		t.Errorf("got %s", got)
	}
}

func TestAMissingRoadIsARoutingError(t *testing.T) {
	_, err := ask(t, []byte(onRoads), serve(t, &osrmtest.Server{Islands: []osrmtest.Position{{27.1, 38}}}), vroom.Options{})
	if err == nil || vroom.FailureOf(err).Code != vroom.RoutingError || !strings.Contains(err.Error(), "[27.1 38]") {
		t.Errorf("got %v", err)
	}
}

func TestALimitIsACap(t *testing.T) {
	small, large := budget(5, vroom.Options{Limit: new(300.0)}, 0), budget(500, vroom.Options{Limit: new(10.0)}, time.Second)
	if small.TimeLimit > 2*time.Second || large.TimeLimit > 9*time.Second || large.TimeLimit < 8*time.Second {
		t.Errorf("5 tasks get %v of 300 s, and 500 get %v of the 9 s that are left", small.TimeLimit, large.TimeLimit)
	}
	if spent := budget(500, vroom.Options{Limit: new(0.0)}, time.Second); spent.TimeLimit <= 0 {
		t.Errorf("with no time left the limit is %v, which asks for the default", spent.TimeLimit)
	}
}
