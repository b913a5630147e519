package formats

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/kervan-vrp/kervan/pkg/models"
)

// publicData returns a path in the folder of public benchmark files, or skips the test.
func publicData(t *testing.T, path string) string {
	t.Helper()
	folder := os.Getenv("KERVAN_DATA")
	if folder == "" {
		t.Skip("KERVAN_DATA is not set")
	}
	return filepath.Join(folder, path)
}

func TestPublicFilesReadCleanlyAndSurviveJSON(t *testing.T) {
	paths, _ := filepath.Glob(publicData(t, "*/*"))
	if len(paths) == 0 {
		t.Fatal("KERVAN_DATA holds no files")
	}
	for _, path := range paths {
		if filepath.Ext(path) == ".sol" {
			continue
		}
		t.Run(filepath.Base(path), func(t *testing.T) {
			p, notes, err := ReadProblem(path)
			if err != nil || len(notes) > 0 {
				t.Fatal(err, notes)
			}
			assertRoundTrip(t, p)
		})
	}
}

func TestPublishedSolutionsCheckToTheirCost(t *testing.T) {
	for _, c := range []struct {
		name         string
		rounding     models.Rounding
		cost, within float64
	}{
		{"A-n32-k5", models.RoundNearest, 784, 0},
		{"E-n13-k4", models.RoundNearest, 247, 0},
		{"F-n72-k4", models.RoundNearest, 237, 0},
		{"CMT6", models.RoundNone, 555.43, 0.005},
		{"Golden_1", models.RoundNone, 5623.47, 0.005},
		{"X115-HVRP", models.RoundNone, 1941256, 0.5},
		{"PR01", models.RoundNone, 1655.42, 0.05},
		{"PR11A", models.RoundNone, 6655.548, 0.05},
	} {
		t.Run(c.name, func(t *testing.T) {
			path := publicData(t, "formats/"+c.name)
			p := mustReadProblem(t, path+".vrp")
			p.Rounding = c.rounding
			plan, err := ReadPlan(path+".sol", p)
			if err != nil {
				t.Fatal(err)
			}
			if err := models.Check(p, plan); err != nil || math.Abs(plan.Cost.Total-c.cost) > c.within {
				t.Fatalf("cost %v, want %v; %v", plan.Cost.Total, c.cost, err)
			}
			var written bytes.Buffer
			if err := WritePlan(&written, Sol, p, plan); err != nil {
				t.Fatal(err)
			}
			if back, err := decodePlan("written.sol", written.Bytes(), p); err != nil || !reflect.DeepEqual(back, plan) {
				t.Fatalf("the plan changed on its way through a .sol file: %v", err)
			}
		})
	}
}

// The tours are optimal ones, so their lengths are TSPLIB's published optima.
func TestTSPLIBMetricsGiveThePublishedOptima(t *testing.T) {
	for file, c := range map[string]struct {
		tour string
		cost float64
	}{
		"ulysses16.tsp": {"13 12 11 6 5 14 4 10 8 9 15 2 1 3 7", 6859},
		"gr24.tsp":      {"11 3 22 8 12 13 19 1 14 18 17 21 16 9 4 20 7 23 5 6 2 10 15", 1272},
		"bayg29.tsp":    {"27 5 11 8 25 2 28 4 20 1 19 9 3 14 17 13 16 21 10 18 24 6 22 7 26 15 12 23", 1610},
		"att48.tsp": {"7 37 30 43 17 6 27 5 36 18 26 16 42 29 35 45 32 19 46 20 31 38 47 4 41 23 9 44 34 3 25 1 28 33 40 15 21 2 22 13 24 12 10 11 14 39 8",
			10628},
	} {
		p := mustReadProblem(t, publicData(t, "formats/"+file))
		plan, err := decodePlan("tour.sol", []byte("Route #1: "+c.tour), p)
		if err != nil {
			t.Fatal(err)
		}
		if err := models.Check(p, plan); err != nil || plan.Cost.Total != c.cost {
			t.Errorf("%s: cost %v, want %v; %v", file, plan.Cost.Total, c.cost, err)
		}
	}
}
