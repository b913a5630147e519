package coordinator

import (
	"bytes"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/kervan-vrp/kervan/internal/dev/servertest"
	"github.com/kervan-vrp/kervan/internal/generate"
	"github.com/kervan-vrp/kervan/internal/roads/osrm/osrmtest"
	"github.com/kervan-vrp/kervan/internal/service/api"
	"github.com/kervan-vrp/kervan/internal/service/store"
	"github.com/kervan-vrp/kervan/pkg/models"
	"github.com/kervan-vrp/kervan/pkg/pipeline"
	pb "github.com/kervan-vrp/kervan/proto"
)

// withMatrix returns a problem of five orders, and a matrix with many more rows that compresses badly.
func withMatrix(size int) *models.Problem {
	p := generate.Retail(5, 1)
	p.Orders[0].Location = new(size - 1)
	p.Travel.Distances = &models.Matrix{Size: size, Cells: make([]float64, size*size)}
	for i := range p.Travel.Distances.Cells {
		p.Travel.Distances.Cells[i] = 1 + float64(i)/float64(size*size+1)
	}
	return p
}

func TestAJobHasTheLowestVersionThatHoldsIt(t *testing.T) {
	changed := func(change func(*models.Problem)) upload {
		p := generate.Retail(5, 1)
		change(p)
		return upload{problem: asJSON(t, p)}
	}
	started := func(route string) upload {
		return upload{problem: problemFile(t, 5), initial: []byte(`{"routes": [{"vehicle_type": "hired-van", "stops": [{"order": "store-1"}]` + route + `}]}`)}
	}
	s := idle(t)
	for name, c := range map[string]struct {
		files           upload
		record, workers uint32
	}{
		"plain":          {changed(func(*models.Problem) {}), 1, 0},
		"a small matrix": {upload{problem: asJSON(t, withMatrix(100))}, 1, 0},
		"a start":        {started(""), 1, 0},
		"a large matrix": {upload{problem: asJSON(t, withMatrix(150))}, 2, 0},
		"a lock":         {started(`, "locked": true`), 2, 2},
		"a release":      {changed(func(p *models.Problem) { p.Orders[4].Release = 1 }), 2, 2},
		"lateness":       {changed(func(p *models.Problem) { p.Orders[4].LateCostPerHour = new(0.0) }), 2, 2},
		"a reload":       {changed(func(p *models.Problem) { p.VehicleTypes[1].Reload = &models.Reload{} }), 2, 2},
		"traffic":        {changed(func(p *models.Problem) { p.Travel.Traffic = []models.Traffic{{To: 60, Factor: 2}} }), 2, 2},
	} {
		job, err := s.create(t.Context(), &pb.Job{Id: name}, api.Submission{}, c.files)
		if err != nil || job.Version != c.record || job.EnvelopeVersion != c.workers {
			t.Errorf("%s gave version %d, with %d for workers (%v)", name, job.GetVersion(), job.GetEnvelopeVersion(), err)
		}
	}
}

func TestALargeProblemIsStoredInChunksAndReadBack(t *testing.T) {
	servers := servertest.Servers{NATS: servertest.StartNATS(t, ""), Redis: servertest.StartRedis(t, "--proto-max-bulk-len", "1mb")}
	startWorker(t, servers)
	s, file := serve(t, connect(servers)), asJSON(t, withMatrix(500))
	id := s.call("POST /v1/jobs?"+brief, file).is(http.StatusAccepted).job().ID
	s.await(id, api.Done)
	s.checkedPlan(id)
	s.call("GET /v1/jobs/"+id+"/plan?format=csv", nil).is(http.StatusOK)
	fetched, err := s.client.Problem(t.Context(), id)
	must(t, err)
	if s.call("GET /v1/jobs/"+id+"/problem", nil).is(http.StatusOK).body != string(file) || !bytes.Equal(asJSON(t, fetched), file) {
		t.Error("the problem came back otherwise")
	}
}

// The files of testdata/job-v2 are the fields of the job's hash, and those of its problem's chunks.
func TestAStoredJobInChunksOpens(t *testing.T) {
	servers := servertest.Start(t)
	raw := servers.Redis.Client()
	for folder, key := range map[string]string{"job": "kervan:job:" + storedJob, "chunks": "kervan:chunks:" + storedJob + ":problem"} {
		paths, err := filepath.Glob(filepath.Join("testdata", "job-v2", folder, "*"))
		must(t, err)
		for _, path := range paths {
			value, err := os.ReadFile(path)
			must(t, err)
			must(t, raw.HSet(t.Context(), key, strings.ReplaceAll(filepath.Base(path), ".", ":"), value).Err())
		}
	}
	s := serve(t, connect(servers))
	s.call("GET /v1/jobs/"+storedJob, nil).is(http.StatusOK, `"state":"queued"`, `"orders":5`)
	problem, err := s.client.Problem(t.Context(), storedJob)
	must(t, err)
	if m := problem.Travel.Distances; m.Size != 300 || m.At(299, 298) != 7 || *problem.Orders[0].Location != 299 {
		t.Errorf("the matrix has %d rows, and the first order is %+v", m.Size, problem.Orders[0])
	}
}

func TestAProblemThatCannotFitInRedisSaysSo(t *testing.T) {
	servers := servertest.Servers{NATS: servertest.StartNATS(t, ""), Redis: servertest.StartRedis(t, "--maxmemory", "3mb")}
	roads := httptest.NewServer(&osrmtest.Server{})
	defer roads.Close()
	config := connect(servers)
	config.OSRM = roads.URL
	s := serve(t, config)
	s.call("POST /v1/jobs", asJSON(t, withMatrix(700))).is(http.StatusInsufficientStorage, "does not fit in Redis")
	servertest.Eventually(t, "room", func() bool { return strings.Contains(s.call("GET /metrics", nil).body, "kervan_redis_full 0") })

	id := s.call("POST /v1/jobs?"+brief, problemFile(t, 600)).is(http.StatusAccepted).job().ID
	startWorker(t, servers)
	if job := s.await(id, api.Failed); !strings.Contains(job.Error, "problem does not fit in Redis") {
		t.Errorf("the job failed with %q", job.Error)
	}
}

func TestWithRedisFullTheServiceIsReadyToReadAndDelete(t *testing.T) {
	servers := servertest.Start(t)
	orphan(t, servers, nil)
	s := serve(t, connect(servers))
	queued := s.submit(brief)
	must(t, servers.Redis.Client().ConfigSet(t.Context(), "maxmemory", "1").Err())
	servertest.Eventually(t, "readiness", func() bool { return s.call("GET /readyz", nil).status == http.StatusOK })
	s.call("POST /v1/jobs", problemFile(t, 5)).is(http.StatusServiceUnavailable, "delete some jobs")
	s.call("GET /metrics", nil).is(http.StatusOK, "kervan_ready 1", "kervan_redis_full 1")
	s.call("GET /v1/cluster", nil).is(http.StatusOK, `"queued_jobs":1`)
	s.call("GET /v1/jobs", nil).is(http.StatusOK, queued, storedJob)
	s.checkedPlan(storedJob)
	s.call("POST /v1/jobs/"+queued+"/cancel", nil).is(http.StatusAccepted, `"state":"cancelled"`)
	s.call("DELETE /v1/jobs/"+storedJob, nil).is(http.StatusNoContent)
}

func TestAJobThatNoReplicaConfirmsIsNotAccepted(t *testing.T) {
	t.Parallel()
	config := connect(servertest.Start(t))
	config.Connection.RedisWaitReplicas = 1
	s := serve(t, config)
	s.call("POST /v1/jobs", problemFile(t, 5)).is(http.StatusServiceUnavailable, "replicas")
	s.call("GET /v1/jobs", nil).is(http.StatusOK, `{"jobs":[]}`)
	for range 2 {
		s.call("POST /v1/jobs", problemFile(t, 5), "Idempotency-Key", "tonight").is(http.StatusServiceUnavailable, "replicas")
	}
}

func TestACancelAfterATakeoverKeepsThePlanOfTheLastRound(t *testing.T) {
	servers := servertest.Start(t)
	var reached float64
	orphan(t, servers, func(job *pb.Job, parts store.Parts) {
		submission, err := api.ParseSubmission(job.Options)
		must(t, err)
		problem, options := generate.Retail(40, 1), submission.Options
		must(t, setProblem(job, parts, problem))
		// A large plan is stored less often than the state, so here it is the first and the state the last.
		options.Checkpoint = func(state []byte, best *models.Plan) error {
			parts[store.Checkpoint], reached = store.Bytes(state), best.Cost.Total
			if parts[store.Plan] != nil {
				return nil
			}
			return (&owner{job: job}).setPlan(parts, best)
		}
		_, err = pipeline.Solve(t.Context(), problem, options)
		if must(t, err); job.Best.Cost <= reached {
			t.Fatal("the search gained nothing")
		}
	})
	s := serve(t, connect(servers))
	s.call("POST /v1/jobs/"+storedJob+"/cancel", nil).is(http.StatusAccepted)
	job := s.await(storedJob, api.Cancelled)
	if cost := s.checkedPlan(storedJob).Cost.Total; math.Abs(*job.BestCost-reached) > 1e-6 || math.Abs(cost-reached) > 0.01 {
		t.Errorf("the job ends at %v with a plan of %v, and had reached %v", *job.BestCost, cost, reached)
	}
}
