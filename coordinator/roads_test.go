package coordinator

import (
	"encoding/json"
	"math"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"go.uber.org/zap"
	"go.uber.org/zap/zaptest/observer"

	"github.com/kervan-vrp/kervan/internal/dev/plantest"
	"github.com/kervan-vrp/kervan/internal/dev/servertest"
	"github.com/kervan-vrp/kervan/internal/generate"
	"github.com/kervan-vrp/kervan/internal/roads/osrm/osrmtest"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap/maptest"
	"github.com/kervan-vrp/kervan/internal/service/api"
	"github.com/kervan-vrp/kervan/internal/service/store"
	"github.com/kervan-vrp/kervan/pkg/models"
	"github.com/kervan-vrp/kervan/pkg/pipeline"
	pb "github.com/kervan-vrp/kervan/proto"
)

var town = maptest.Town(3, plantest.TownSide)

// inTown has lorries among its vehicles, and a last order that is off the map.
func inTown(orders int) *models.Problem {
	p := plantest.IntoTown(generate.Retail(orders, 1), 1)
	p.VehicleTypes[1].Profile = models.Lorry
	p.Orders[orders-1].ID, p.Orders[orders-1].Place = "stray", models.LatLon(maptest.At(50, 5))
	return p
}

func withMap(t *testing.T, config Config, m *maptest.Map) Config {
	config.Map = m.File(t)
	return config
}

func TestAJobOnAMapGivesTheLocalRoutesThroughWorkers(t *testing.T) {
	servers, roads := servertest.Start(t), plantest.OpenMap(t, town)
	startWorker(t, servers)
	s, p := serve(t, withMap(t, connect(servers), town)), inTown(1100)
	id := s.call("POST /v1/jobs?iterations=4000&workers=2", asJSON(t, p)).is(http.StatusAccepted).job().ID
	plantest.Must(roads.Fill(t.Context(), p))
	local := plantest.Solve(t, p, pipeline.Options{Iterations: 4000, Workers: 2, Seed: 1})
	job, plan := s.await(id, api.Done), s.checkedPlan(id)
	if plantest.RoutesOf(plan) != plantest.RoutesOf(local) || math.Abs(plan.Cost.Total-local.Cost.Total) > 1e-6 {
		t.Errorf("the plan costs %v, and %v when made here", plan.Cost, local.Cost)
	}
	if !plantest.HasNote(plan, `"stray"`) || !slices.Equal(plan.Notes, local.Notes) || !slices.Equal(job.Notes, plan.Notes) {
		t.Errorf("the notes are %q, and %q when made here", plan.Notes, local.Notes)
	}
}

func TestAJobKeepsItsRoadsWhateverItsNextCoordinatorHas(t *testing.T) {
	servers, p := servertest.Start(t), inTown(30)
	truth := plantest.WithRouterTables(t, p, plantest.OpenMap(t, town).Map)
	startWorker(t, servers)
	s := serve(t, withMap(t, connect(servers), town))
	id := s.call("POST /v1/jobs?"+endless, asJSON(t, p)).is(http.StatusAccepted).job().ID
	s.awaitPlan(id)
	for _, config := range []Config{withMap(t, connect(servers), maptest.Grid(3, 3)), connect(servers)} {
		s.stop()
		s = serve(t, config)
		round := s.call("GET /v1/jobs/"+id, nil).job().Progress.Round
		servertest.Eventually(t, "another round", func() bool { return s.call("GET /v1/jobs/"+id, nil).job().Progress.Round > round })
	}
	s.call("POST /v1/jobs/"+id+"/cancel", nil).is(http.StatusAccepted)
	if job := s.await(id, api.Cancelled); strings.Contains(strings.Join(job.Warnings, ""), "started again") {
		t.Errorf("the warnings are %q", job.Warnings)
	}
	plan := s.checkedPlan(id)
	must(t, models.Check(truth, plan))
	s.call("GET /v1/jobs/"+id+"/plan?format=html", nil).is(http.StatusOK, "stray")

	slices.Reverse(plan.Routes[0].Stops)
	edited := plantest.Must(json.Marshal(plan))
	var answer evaluation
	must(t, json.Unmarshal([]byte(s.call("POST /v1/jobs/"+id+"/evaluate", edited).is(http.StatusOK).body), &answer))
	must(t, models.Schedule(truth, plan))
	if math.Abs(answer.Plan.Cost.Total-plan.Cost.Total) > 1e-6 || !plantest.HasNote(answer.Plan.Plan, `"stray"`) {
		t.Errorf("the edited plan costs %v, want %v, and has the notes %q", answer.Plan.Cost, plan.Cost, answer.Plan.Notes)
	}
	again := s.call("POST /v1/jobs/"+id+"/replan?"+brief, edited).is(http.StatusAccepted).job().ID
	s.await(again, api.Done)
	must(t, models.Check(truth, s.checkedPlan(again)))
}

func TestAJobThatAwaitsRoadsIsLeftForACoordinatorThatHasSome(t *testing.T) {
	servers := servertest.Start(t)
	first := serve(t, withMap(t, connect(servers), town))
	id := first.call("POST /v1/jobs?"+brief, asJSON(t, inTown(12))).is(http.StatusAccepted).job().ID
	first.stop()
	startWorker(t, servers)
	core, logs := observer.New(zap.ErrorLevel)
	config := connect(servers)
	config.Logger = zap.New(core)
	bare := serve(t, config)
	bare.await(bare.submit(brief), api.Done)
	if bare.call("GET /v1/jobs/"+id, nil).is(http.StatusOK, `"state":"queued"`); logs.FilterField(zap.String("job", id)).Len() != 1 {
		t.Errorf("the log is %v", logs.All())
	}
	serve(t, withMap(t, connect(servers), town)).await(id, api.Done)
	must(t, models.Check(plantest.WithRouterTables(t, inTown(12), plantest.OpenMap(t, town).Map), bare.checkedPlan(id)))
}

func TestAClientsOwnRoadsReachAServiceThatHasNone(t *testing.T) {
	s, p := serve(t, Config{}), inTown(12)
	plantest.Must(plantest.OpenMap(t, town).Fill(t.Context(), p))
	submission := api.Submission{Options: pipeline.Options{Iterations: 2000}}
	job, err := s.client.Submit(t.Context(), p, submission, "")
	must(t, err)
	s.await(job.ID, api.Done)
	if plan := s.checkedPlan(job.ID); models.Check(p, plan) != nil || !plantest.HasNote(plan, `"stray"`) || strings.Contains(strings.Join(job.Warnings, ""), "straight-line") {
		t.Errorf("the plan is %+v, with the warnings %q", plan, job.Warnings)
	}
	p.Orders[0].Place = models.LatLon(maptest.At(1, 1))
	if _, err := s.client.Submit(t.Context(), p, submission, ""); err == nil || !strings.Contains(err.Error(), "found for other places") {
		t.Errorf("roads for other places gave %v", err)
	}
}

func TestAJobOnAMapHasTheThirdVersion(t *testing.T) {
	declared, sized, noted, plain := inTown(5), generate.Retail(5, 1), generate.Retail(5, 1), inTown(5)
	sized.Travel.Height, noted.Notes, plain.VehicleTypes[1].Profile = 3, []string{"moved"}, ""
	s := idle(t)
	expect := func(name string, p *models.Problem, workers uint32) {
		job, err := s.create(t.Context(), &pb.Job{Id: name}, api.Submission{}, upload{translated: p})
		if err != nil || job.Version != 3 || job.EnvelopeVersion != workers {
			t.Errorf("%s gave version %d, with %d for workers (%v)", name, job.GetVersion(), job.GetEnvelopeVersion(), err)
		}
	}
	expect("a lorry", declared, 2)
	expect("a height", sized, 2)
	expect("a note", noted, 0)
	s.roads = plantest.OpenMap(t, town)
	expect("roads to come", plain, 3)
}

// The files of testdata/job-v3 are the fields of the hash of a job whose client gave it roads.
func TestAStoredJobOnAMapOpensAndIsSolved(t *testing.T) {
	servers := servertest.Start(t)
	orphan(t, servers, nil)
	raw, key := servers.Redis.Client(), "kervan:job:"+storedJob
	must(t, raw.HDel(t.Context(), key, string(store.Checkpoint), string(store.Plan)).Err())
	for _, field := range []string{"record", "problem"} {
		must(t, raw.HSet(t.Context(), key, field, plantest.Must(os.ReadFile(filepath.Join("testdata", "job-v3", field)))).Err())
	}
	startWorker(t, servers)
	s := serve(t, connect(servers))
	s.await(storedJob, api.Done)
	if plan := s.checkedPlan(storedJob); !plantest.HasNote(plan, "off the map") || plan.Cost.Total > 100 {
		t.Errorf("the plan is %+v", plan)
	}
}

func TestOSRMsTablesAreStoredInBinaryAndReadBack(t *testing.T) {
	roads := httptest.NewServer(&osrmtest.Server{})
	defer roads.Close()
	s := serve(t, Config{OSRM: roads.URL})
	id := s.call("POST /v1/jobs?"+brief, problemFile(t, 200)).is(http.StatusAccepted).job().ID
	s.await(id, api.Done)
	s.checkedPlan(id)
	// As JSON, the tables of 4,500 places would be over the size that a reader takes.
	stored := s.call("GET /v1/jobs/"+id+"/problem", nil, "Accept", "application/vnd.kervan.problem").is(http.StatusOK, "kervan problem ").body
	if most := 16*201*201 + 50_000; len(stored) > most {
		t.Errorf("the problem takes %d bytes, want at most %d", len(stored), most)
	}
}

func TestABadMapStopsTheCoordinatorAtItsStart(t *testing.T) {
	for want, config := range map[string]Config{"roads_test.go": {Map: "roads_test.go"}, "not both": {Map: town.File(t), OSRM: "http://127.0.0.1:1"}} {
		config.Listener = plantest.Must(net.Listen("tcp", "127.0.0.1:0"))
		if err := Run(t.Context(), config); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
