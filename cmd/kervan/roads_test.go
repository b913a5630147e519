package main

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/kervan-vrp/kervan/coordinator"
	"github.com/kervan-vrp/kervan/internal/dev/plantest"
	"github.com/kervan-vrp/kervan/internal/generate"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap/maptest"
	"github.com/kervan-vrp/kervan/pkg/formats"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// townFiles writes a map, and a problem on it with lorries and an order that is off the map.
func townFiles(t *testing.T) (problem, extract string) {
	p := plantest.IntoTown(generate.Retail(15, 1), 1)
	p.VehicleTypes[1].Profile = models.Lorry
	p.Orders[0].ID, p.Orders[0].Place = "stray", models.LatLon(maptest.At(50, 5))
	var text bytes.Buffer
	problem = filepath.Join(t.TempDir(), "town.json")
	if err := formats.WriteProblem(&text, p); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(problem, text.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	return problem, maptest.Town(3, plantest.TownSide).File(t)
}

func TestEveryCommandThatReadsAProblemTakesAMap(t *testing.T) {
	problem, extract := townFiles(t)
	folder := t.TempDir()
	plan, sheet, report := filepath.Join(folder, "plan.json"), filepath.Join(folder, "plan.csv"), filepath.Join(folder, "report.json")
	onMap := func(args ...string) outcome {
		return kervan(t, append(args, "--map", extract, "--map-cache", folder)...).exits(exitDone)
	}
	onMap("solve", problem, "--iterations", "3000", "--out", plan, "--out", sheet).warns(`order "stray"`)
	onMap("check", problem, plan).prints("No rule is broken")
	kervan(t, "check", problem, plan).exits(exitIncomplete).warns("straight-line")
	onMap("report", problem, sheet, "--out", report)
	solved, reported := decodePlan(t, contentOf(t, plan)), decodePlan(t, contentOf(t, report))
	if !plantest.HasNote(&solved, "off the map") || !plantest.HasNote(&reported, "off the map") {
		t.Errorf("the notes are %q, and in the report %q", solved.Notes, reported.Notes)
	}
	onMap("inspect", problem)
	onMap("compare", problem, "--iterations", "1000", "--current", plan, "--out-unsplit", report)
	onMap("check", problem, report)
}

func TestAServiceGivesTheLocalPlanOnItsOwnMapOrTheClients(t *testing.T) {
	problem, extract := townFiles(t)
	solve := []string{"solve", problem, "--iterations", "3000", "--workers", "2", "--out", "-"}
	onMap := append(solve[:len(solve):len(solve)], "--map", extract, "--map-cache", "")
	local := decodePlan(t, kervan(t, onMap...).exits(exitDone).stdout)
	for name, line := range map[string][]string{
		"its own":      onService(t, coordinator.Config{Map: extract}, solve...),
		"the client's": onService(t, coordinator.Config{}, onMap...),
	} {
		if served := decodePlan(t, kervan(t, line...).exits(exitDone).stdout); served.Cost != local.Cost || !plantest.HasNote(&served, `"stray"`) {
			t.Errorf("on %s map the plan costs %v, want %v, and has the notes %q", name, served.Cost, local.Cost, served.Notes)
		}
	}
}

func TestAMapThatCannotBeUsedIsBadInput(t *testing.T) {
	problem, extract := townFiles(t)
	kervan(t, "solve", problem, "--map", problem).exits(exitBadInput).warns("cannot use the map " + problem)
	kervan(t, "solve", problem, "--map", extract, "--osrm", "http://127.0.0.1:1").exits(exitBadInput).warns("not both")
	kervan(t, "coordinator", "--listen", "127.0.0.1:0", "--map", problem).exits(exitBadInput).warns("cannot use the map")
}
