package main

import (
	"bufio"
	"context"
	"io"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/kervan-vrp/kervan/internal/roads/osrm/osrmtest"
	"github.com/kervan-vrp/kervan/pkg/models"
	"github.com/kervan-vrp/kervan/pkg/pipeline"
)

const (
	izmir      = "../../examples/izmir"
	izmirToday = izmir + "/current.csv"
	brief      = "--iterations=4000"
	// threeStores needs three trucks for 600, or two for 400 if an order may be split.
	threeStores = `{"depots": [{"id": "dc", "x": 0, "y": 0}], "vehicle_types": [{"id": "truck", "capacity": 15}], "orders": [
		{"id": "a", "x": 100, "y": 0, "demand": 10}, {"id": "b", "x": 100, "y": 0, "demand": 10}, {"id": "c", "x": 100, "y": 0, "demand": 10}]}`
)

func TestSolveWritesEveryFormat(t *testing.T) {
	folder := t.TempDir()
	signatures := map[string]string{
		"p.json": `"routes"`, "p.csv": "order", "p.xlsx": "PK", "p.geojson": "FeatureCollection", "p.html": "<html", "p.sol": "Route #1",
	}
	args := []string{"solve", izmir, brief}
	for name := range signatures {
		args = append(args, "--out", filepath.Join(folder, name))
	}
	kervan(t, args...).exits(exitDone).prints("41 of 41 served", "Rounding  none", "Vehicle type", "Gain", "p.html").warns("best cost")
	for name, signature := range signatures {
		expectTexts(t, name, contentOf(t, filepath.Join(folder, name)), signature)
	}
	for _, name := range []string{"p.json", "p.csv"} {
		kervan(t, "check", izmir, filepath.Join(folder, name)).exits(exitDone)
	}
}

func TestSolveInAPipe(t *testing.T) {
	got := kervanWithInput(t, threeStores, "solve", "-", brief, "--split", "--out", "-").exits(exitDone).warns("3 of 3 served")
	if plan := decodePlan(t, got.stdout); plan.Cost.Total != 400 {
		t.Errorf("the plan costs %v, want 400", plan.Cost.Total)
	}
}

func TestSeedAndIterationsRepeatARun(t *testing.T) {
	problem := kervan(t, "generate", "--orders", "60", "--seed", "3").exits(exitDone).stdout
	solve := func() []models.Route {
		got := kervanWithInput(t, problem, "solve", "-", brief, "--seed", "5", "--workers", "2", "--out", "-").exits(exitDone)
		return decodePlan(t, got.stdout).Routes
	}
	if !reflect.DeepEqual(solve(), solve()) {
		t.Error("two runs gave different routes")
	}
}

func TestUnservedOrderStillGivesAPlan(t *testing.T) {
	out := filepath.Join(t.TempDir(), "plan.json")
	problem := tempFile(t, "problem.json", strings.Replace(threeStores, `"demand": 10`, `"demand": 99`, 1))
	kervan(t, "solve", problem, brief, "--out", out).exits(exitIncomplete).prints("2 of 3 served", "a (too_large)")
	kervan(t, "check", problem, out).exits(exitDone).prints("a (too_large)", "No rule is broken")
}

func TestInitialPlanIsNotLost(t *testing.T) {
	today := decodePlan(t, kervan(t, "report", izmir, izmirToday, "--out", "-").exits(exitDone).stdout)
	got := kervan(t, "solve", izmir, "--initial", izmirToday, "--iterations", "1", "--out", "-").exits(exitDone)
	if cost := decodePlan(t, got.stdout).Cost.Total; cost > today.Cost.Total {
		t.Errorf("the plan costs %v, more than the %v that it started from", cost, today.Cost.Total)
	}
}

func TestBadInputLeavesTheOutputAlone(t *testing.T) {
	for name, c := range map[string]struct{ content, want string }{
		"empty":           {"", "empty"},
		"cut off":         {threeStores[:150], "line 2"},
		"negative demand": {strings.Replace(threeStores, `"demand": 10`, `"demand": -1`, 1), "demand"},
		"repeated id":     {strings.Replace(threeStores, `"b"`, `"a"`, 1), `"a"`},
		"misspelt key":    {strings.Replace(threeStores, "capacity", "capacty", 1), `"capacity"`},
	} {
		t.Run(name, func(t *testing.T) {
			out := tempFile(t, "plan.json", "yesterday")
			kervan(t, "solve", tempFile(t, "bad.json", c.content), "--out", out).exits(exitBadInput).warns("bad.json", c.want)
			if left, _ := os.ReadDir(filepath.Dir(out)); len(left) != 1 || contentOf(t, out) != "yesterday" {
				t.Errorf("the output's folder changed: %v", left)
			}
		})
	}
	kervan(t, "solve", "missing.json").exits(exitBadInput).warns("missing.json")
	kervan(t, "solve", izmir, "--initial", "missing.csv").exits(exitBadInput).warns("missing.csv")
}

func TestAFaultThatComesWithSplitsNamesTheFile(t *testing.T) {
	problem := tempFile(t, "heavy.json", strings.Replace(threeStores, `"demand": 10`, `"demand": 1e9`, 1))
	kervan(t, "solve", problem, "--split").exits(exitBadInput).warns("heavy.json: ")
	plan := tempFile(t, "plan.json", `{"split_deliveries": true, "routes": []}`)
	kervan(t, "check", problem, plan).exits(exitBadInput).warns("heavy.json: ")
}

func TestOutputsAreCheckedBeforeSolving(t *testing.T) {
	problem := tempFile(t, "problem.json", threeStores)
	folder := filepath.Dir(problem)
	for _, c := range []struct{ input, out, want string }{
		{problem, filepath.Join(folder, "plan.pdf"), ".xlsx"},
		{problem, filepath.Join(folder, "none", "plan.json"), "does not exist"},
		{problem, problem, "replace the input"},
		{folder, filepath.Join(folder, "orders.csv"), "replace the input"},
		{folder, filepath.Join(folder, "Deliveries.csv"), "replace the input"},
		{problem, "-", "twice"},
	} {
		got := kervan(t, "solve", c.input, "--out", "-", "--out", c.out).exits(exitBadInput).warns(c.want)
		if strings.Contains(got.stderr, "best cost") {
			t.Errorf("--out %s was refused only after solving", c.out)
		}
	}
}

func TestRoadsFromOSRM(t *testing.T) {
	server := httptest.NewServer(&osrmtest.Server{})
	defer server.Close()
	roads := []string{"--osrm", server.URL, "--osrm-cache", t.TempDir()}
	out := filepath.Join(t.TempDir(), "plan.json")
	got := kervan(t, append([]string{"solve", izmir, brief, "--out", out}, roads...)...).exits(exitDone).warns("road tiles: 1 of 1")
	if strings.Contains(got.stderr, "straight") {
		t.Errorf("road distances are called estimates:\n%s", got.stderr)
	}
	kervan(t, append([]string{"check", izmir, out}, roads...)...).exits(exitDone)
	kervan(t, "check", izmir, out).exits(exitIncomplete).prints("stated_distance")
	kervanWithInput(t, threeStores, append([]string{"solve", "-"}, roads...)...).exits(exitBadInput).warns("lat")
}

func TestTimeLimitCoversReadingAndWriting(t *testing.T) {
	problem, began := &models.Problem{Orders: make([]models.Order, 100_000)}, time.Now()
	bare, writing := solvingDeadline(began, 0, problem, nil, false), solvingDeadline(began, 0, problem, outputs{"plan.xlsx"}, false)
	if bare.Sub(began) != time.Minute || !writing.Before(bare) {
		t.Errorf("solving gets %v, and %v with a workbook to write", bare.Sub(began), writing.Sub(began))
	}
	overdue := began.Add(-time.Second)
	_, err := solveBy(t.Context(), overdue, pipeline.Options{TimeLimit: time.Hour}, func(_ context.Context, o pipeline.Options) (*models.Plan, error) {
		if o.TimeLimit != time.Millisecond {
			t.Errorf("after reading took all the time, solving gets %v", o.TimeLimit)
		}
		return &models.Plan{}, nil
	})
	if err != nil {
		t.Error(err)
	}
	kervan(t, "solve", izmir, "--iterations", "1e12", "--time-limit", "50ms").exits(exitDone).prints("41 of 41").warns("not repeatable")
}

func TestInterruptWritesTheBestPlanSoFar(t *testing.T) {
	problem, out := filepath.Join(t.TempDir(), "problem.json"), filepath.Join(t.TempDir(), "plan.json")
	kervan(t, "generate", "--orders", "300", "--out", problem).exits(exitDone)
	process := exec.CommandContext(t.Context(), os.Args[0], "solve", problem, "--time-limit", "1h", "--out", out)
	process.Env = append(os.Environ(), asCommand+"=1")
	stderr, err := process.StderrPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := process.Start(); err != nil {
		t.Fatal(err)
	}
	for lines := bufio.NewScanner(stderr); lines.Scan(); {
		if strings.Contains(lines.Text(), "best cost") {
			break
		}
	}
	if err := process.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	rest, _ := io.ReadAll(stderr)
	if err := process.Wait(); err != nil {
		t.Fatalf("%v\n%s", err, rest)
	}
	expectTexts(t, "standard error", string(rest), "interrupted")
	kervan(t, "check", problem, out).exits(exitDone).prints("300 of 300 served")
}
