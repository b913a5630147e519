package coordinator

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/kervan-vrp/kervan/internal/roads/polyline"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap/maptest"
	"github.com/kervan-vrp/kervan/internal/roads/shape"
	"github.com/kervan-vrp/kervan/internal/service/api"
)

// alongARoad costs 60 in the order a, b, c. Coming to a after another stop misses its window.
const alongARoad = `{"depots": [{"id": "dc", "x": 0, "y": 0}], "vehicle_types": [{"id": "van", "capacity": 10}], "orders": [
	{"id": "a", "x": 10, "y": 0, "demand": 1, "windows": [[0, 15]]}, {"id": "b", "x": 20, "y": 0, "demand": 1}, {"id": "c", "x": 30, "y": 0, "demand": 1}]}`

const (
	lateAtA   = `{"routes": [{"stops": [{"order": "b"}, {"order": "a"}, {"order": "c"}]}]}`
	twoRoutes = "route,order\n1,a\n1,b\n2,c\n"
)

// finishedRoad returns the route of a finished job.
func finishedRoad(s site) string {
	s.Helper()
	id := s.call("POST /v1/jobs?name=road&"+brief, []byte(alongARoad)).is(http.StatusAccepted).job().ID
	s.await(id, api.Done)
	return "/v1/jobs/" + id
}

func TestAnEditedPlanIsPricedAndChecked(t *testing.T) {
	s := serve(t, Config{})
	route := finishedRoad(s)
	evaluate := func(plan string) (answer evaluation) {
		must(t, json.Unmarshal([]byte(s.call("POST "+route+"/evaluate", []byte(plan)).is(http.StatusOK).body), &answer))
		return answer
	}
	if got := evaluate(twoRoutes); got.Plan.Cost.Total != 100 || len(got.Violations) != 0 || got.View != nil {
		t.Errorf("two routes gave %+v", got)
	}
	got := evaluate(lateAtA)
	if v := got.Violations; got.Plan.Cost.Total != 80 || len(v) != 1 || v[0].Rule != "time_window" || v[0].Route != 1 || v[0].Order != "a" {
		t.Errorf("a missed window costs %v and breaks %+v", got.Plan.Cost.Total, v)
	}
	stale := `{"status": "optimal", "lower_bound": 900, "cost": {"total": 1}, "routes": [{"cost": 1, "stops": [{"order": "a", "start": 99}, {"order": "b"}, {"order": "c"}]}]}`
	if got := evaluate(stale); got.Plan.Cost.Total != 60 || got.Plan.Status != "feasible" || len(got.Violations) != 0 {
		t.Errorf("figures from before an edit were kept: %+v, %+v", got.Plan, got.Violations)
	}
	s.call("POST "+route+"/evaluate?view=true", []byte(lateAtA)).is(http.StatusOK, `"view":{`)
}

func TestAPlanThatBreaksARuleIsExportedOnlyOnRequest(t *testing.T) {
	s := serve(t, Config{})
	route := finishedRoad(s)
	for format, kind := range contentTypes {
		got := s.call("POST "+route+"/export?format="+string(format), []byte(twoRoutes)).is(http.StatusOK)
		if got.header.Get("Content-Type") != kind || !strings.HasSuffix(got.header.Get("Content-Disposition"), "=road-edited."+string(format)) {
			t.Errorf("%s came with %v", format, got.header)
		}
	}
	s.call("POST "+route+"/export", []byte(lateAtA)).is(http.StatusUnprocessableEntity, "time_window", "allow_broken")
	s.call("POST "+route+"/export?allow_broken=true", []byte(lateAtA)).is(http.StatusOK, "broken rule time_window")
}

func TestReplanningMakesANewJob(t *testing.T) {
	s := serve(t, Config{})
	route := finishedRoad(s)
	before := s.call("GET "+route+"/plan", nil).is(http.StatusOK).body
	replan := func(route, plan string) reply {
		return s.call("POST "+route+"/replan?"+brief, []byte(plan), "Idempotency-Key", "again")
	}
	job := replan(route, twoRoutes).is(http.StatusAccepted).job()
	if done := s.await(job.ID, api.Done); *done.BestCost != 60 || done.Name != "road" || done.Orders != 3 || strings.HasSuffix(route, job.ID) {
		t.Errorf("the new job is %+v", done)
	}
	s.checkedPlan(job.ID)
	s.call("GET "+route+"/plan", nil).is(http.StatusOK, before)
	replan(route, twoRoutes).is(http.StatusAccepted, job.ID)
	replan(route, lateAtA).is(http.StatusUnprocessableEntity, "Idempotency-Key")
	replan("/v1/jobs/"+job.ID, twoRoutes).is(http.StatusUnprocessableEntity, "Idempotency-Key")
}

func TestEditsAreRefusedLikeSubmissions(t *testing.T) {
	s := serve(t, Config{Limits: Limits{BodyBytes: 20_000, Running: 1}})
	route, plan := finishedRoad(s), []byte(twoRoutes)
	s.awaitPlan(s.submit(endless))
	waiting := "/v1/jobs/" + s.submit(brief)
	for _, action := range []string{"/evaluate", "/export", "/shapes", "/replan"} {
		line := "POST " + route + action
		s.call("POST /v1/jobs/none"+action, plan).is(http.StatusNotFound)
		s.call("POST "+waiting+action, plan).is(http.StatusConflict, "no plan")
		s.call(line+"?veiw=true", plan).is(http.StatusBadRequest, "veiw")
		s.call(line, nil).is(http.StatusUnprocessableEntity, "empty")
		s.call(line, []byte(lateAtA[:30])).is(http.StatusUnprocessableEntity, "line 1")
		s.call(line, bytes.Repeat([]byte(" "), 20_001)).is(http.StatusRequestEntityTooLarge)
		s.call(line, bytes.Repeat([]byte(" "), 20_001), "Transfer-Encoding", "chunked").is(http.StatusRequestEntityTooLarge)
		s.call(line, plan, "Sec-Fetch-Site", "cross-site").is(http.StatusForbidden)
	}
	stranger := []byte(`{"routes": [{"stops": [{"order": "z"}]}]}`)
	s.call("POST "+route+"/evaluate", stranger).is(http.StatusOK, "unknown_order")
	s.call("POST "+route+"/evaluate?view=true", stranger).is(http.StatusUnprocessableEntity, "route 1")
	s.call("POST "+route+"/evaluate?view=perhaps", plan).is(http.StatusBadRequest, "true or false")
	s.call("POST "+route+"/export?format=pdf", plan).is(http.StatusBadRequest, "geojson")
	s.call("POST "+route+"/replan?time_limit=100h", plan).is(http.StatusUnprocessableEntity, "time_limit")
}

func TestEditsAndVroomsRoutesAreDrawnOnTheMap(t *testing.T) {
	var corner maptest.Map
	corner.Way([]int64{corner.Node(38.4, 27.1), corner.Node(38.41, 27.1), corner.Node(38.41, 27.11)}, "highway=secondary")
	s := serve(t, Config{Map: corner.File(t)})
	id := s.call("POST /v1/jobs?"+brief, []byte(`{"depots": [{"id": "dc", "lat": 38.4, "lon": 27.1}], "vehicle_types": [{"id": "van", "capacity": 9}],
		"orders": [{"id": "a", "lat": 38.41, "lon": 27.11, "demand": 1}, {"id": "b", "lat": 38.405, "lon": 27.1, "demand": 1}]}`)).is(http.StatusAccepted).job().ID
	s.await(id, api.Done)
	route, edited := "/v1/jobs/"+id, []byte("route,order\n1,a\n2,b\n")
	s.call("GET "+route+"/plan?format=geojson", nil).is(http.StatusOK, "[27.1,38.41],[27.11,38.41],[27.1,38.41]", shape.Credit)
	s.call("GET "+route+"/plan?format=html", nil).is(http.StatusOK, `"shapes":{"points":"_`, `"roads":[{"class":2,`)
	s.call("POST "+route+"/evaluate?view=true", edited).is(http.StatusOK, `"shapes":{"points":"_`, `"roads":[{"class":2,`)
	s.call("POST "+route+"/export?format=geojson", edited).is(http.StatusOK, "[[27.1,38.4],[27.1,38.41],[27.11,38.41],[27.1,38.41],[27.1,38.4]]")

	const request = `{"vehicles": [{"id": 1, "start": [27.1, 38.4]}], "jobs": [{"id": 1, "location": [27.11, 38.41]}], "options": {"g": true}}`
	line, err := polyline.Decode(s.call("POST /", []byte(request)).answer().Routes[0].Geometry)
	if got := fmt.Sprint(slices.Compact(line), err); got != "[[27.1 38.4] [27.1 38.41] [27.11 38.41]] <nil>" {
		t.Errorf("VROOM's line is %s", got)
	}
}
