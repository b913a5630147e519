package main

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/kervan-vrp/kervan/coordinator"
	"github.com/kervan-vrp/kervan/internal/roads/osrm/osrmtest"
	"github.com/kervan-vrp/kervan/internal/roads/polyline"
	"github.com/kervan-vrp/kervan/internal/roads/roadmap/maptest"
	"github.com/kervan-vrp/kervan/internal/roads/shape"
	"github.com/kervan-vrp/kervan/internal/vroom"
)

// roundTheBay has a road along three sides of a square, and across the fourth one that is closed to lorries.
func roundTheBay(t *testing.T) string {
	var m maptest.Map
	west, east := m.Node(38.4, 27.1), m.Node(38.4, 27.11)
	m.Way([]int64{west, m.Node(38.41, 27.1), m.Node(38.41, 27.11), east}, "highway=primary")
	m.Way([]int64{west, east}, "highway=primary", "hgv=no")
	return m.File(t)
}

const lorryRoundTheBay = `{"depots": [{"id": "dc", "lat": 38.401, "lon": 27.1}], "orders": [{"id": "a", "lat": 38.401, "lon": 27.11, "demand": 1}],
	"vehicle_types": [{"id": "rigid", "capacity": 1, "profile": "lorry", "open": true}]}`

const lorrysWay = "[[27.1,38.401],[27.1,38.41],[27.11,38.41],[27.11,38.401]]"

func TestFilesAreDrawnOnTheMapLocallyAndByAService(t *testing.T) {
	bay, problem := roundTheBay(t), tempFile(t, "bay.json", lorryRoundTheBay)
	plan := filepath.Join(t.TempDir(), "plan.json")
	for _, command := range [][]string{
		{"solve", problem, brief, "--out", plan, "--map", bay, "--map-cache", ""},
		{"report", problem, plan, "--map", bay, "--map-cache", ""},
		onService(t, coordinator.Config{Map: bay}, "solve", problem, brief),
	} {
		features, page := filepath.Join(t.TempDir(), "plan.geojson"), filepath.Join(t.TempDir(), "plan.html")
		kervan(t, append(command, "--out", features, "--out", page)...).exits(exitDone)
		expectTexts(t, features, contentOf(t, features), lorrysWay, `"attribution": "`+shape.Credit)
		expectTexts(t, page, contentOf(t, page), `"onMap":true`, `"roads":[{"class":1,`)
	}
}

func TestAPlanOutlivesItsShapes(t *testing.T) {
	onlyTables := http.NewServeMux()
	onlyTables.Handle("/table/", &osrmtest.Server{})
	roads := httptest.NewServer(onlyTables)
	defer roads.Close()
	for _, command := range [][]string{
		{"solve", izmir, brief, "--osrm", roads.URL, "--osrm-cache", ""},
		onService(t, coordinator.Config{OSRM: roads.URL}, "solve", izmir, brief),
	} {
		features, page := filepath.Join(t.TempDir(), "plan.geojson"), filepath.Join(t.TempDir(), "plan.html")
		kervan(t, append(command, "--out", features, "--out", page)...).exits(exitDone).warns("are straight lines", "404")
		expectTexts(t, features, contentOf(t, features), `"LineString"`, `"note": "routes that could not be drawn`)
		expectTexts(t, page, contentOf(t, page), "routes that could not be drawn")
	}
	const request = `{"vehicles": [{"id": 7, "start": [27, 38]}], "jobs": [{"id": 1, "location": [27.1, 38.1]}]}`
	port := roads.URL[strings.LastIndex(roads.URL, ":")+1:]
	got := kervan(t, "vroom", "-g", "-a", "127.0.0.1", "-p", port, request).exits(exitDone).warns("vehicle 7", "straight lines", "404")
	if line := firstGeometry(t, got.stdout); len(line) != 3 || line[1] != [2]float64{27.1, 38.1} {
		t.Errorf("the line is %v", line)
	}
}

func firstGeometry(t *testing.T, text string) [][2]float64 {
	t.Helper()
	var answer vroom.Answer
	if err := json.Unmarshal([]byte(text), &answer); err != nil {
		t.Fatal(err)
	}
	line, err := polyline.Decode(answer.Routes[0].Geometry)
	if err != nil {
		t.Fatal(err)
	}
	return line
}

func TestVroomTakesRoadsAndLinesFromAMap(t *testing.T) {
	t.Setenv("KERVAN_MAP", roundTheBay(t))
	ask := func(profile string, flags ...string) outcome {
		request := fmt.Sprintf(`{"vehicles": [{"id": 1, "profile": %q, "start": [27.1, 38.401]}], "jobs": [{"id": 1, "location": [27.12, 38.401]}]}`, profile)
		return kervan(t, append([]string{"vroom", "-g", "--map-cache", "", request}, flags...)...)
	}
	for profile, latitude := range map[string]float64{"car": 38.4, "truck": 38.41} {
		got := ask(profile).exits(exitDone).warns(`the location "27.120000,38.401000" is 0.9 km`)
		want := [][2]float64{{27.1, 38.401}, {27.1, latitude}, {27.11, latitude}, {27.11, 38.401}}
		if line := slices.Compact(firstGeometry(t, got.stdout)); !slices.Equal(line, want) {
			t.Errorf("a %s drives %v, want %v", profile, line, want)
		}
	}
	ask("bike").exits(exitBadInput).prints(`{"code":2,`, "only for car and lorry")
	ask("car", "--map", tempFile(t, "map.osm.pbf", "<osm></osm>")).exits(exitBadInput).prints(`{"code":2,`, "map.osm.pbf")
}

func TestEachProfileHasItsServerAndFarStopsAreNoted(t *testing.T) {
	cars, lorries := &osrmtest.Server{}, &osrmtest.Server{}
	carServer, lorryServer := httptest.NewServer(cars), httptest.NewServer(lorries)
	defer carServer.Close()
	defer lorryServer.Close()
	profiles := &coordinator.VroomConfig{OSRMProfiles: map[string]string{"lorry": lorryServer.URL}}
	problem := tempFile(t, "far.json", strings.Replace(lorryRoundTheBay, `"lat": 38.401, "lon": 27.11`, `"lat": 36.9, "lon": 27.11`, 1))
	for _, command := range [][]string{
		{"solve", problem, brief, "--osrm", carServer.URL, "--osrm-profile", "lorry=" + lorryServer.URL, "--osrm-cache", ""},
		{"solve", problem, brief, "--osrm-profile", "lorry=" + lorryServer.URL, "--osrm-cache", ""},
		onService(t, coordinator.Config{OSRM: carServer.URL, Vroom: profiles}, "solve", problem, brief),
	} {
		lorries.Requests.Store(0)
		got := kervan(t, append(command, "--out", "-", "--out", filepath.Join(t.TempDir(), "plan.geojson"))...).exits(exitDone)
		const note = `order "a" is 11.1 km from the nearest road`
		if notes := decodePlan(t, got.stdout).Notes; len(notes) != 1 || !strings.HasPrefix(notes[0], note) || strings.Count(got.stderr, note) != 1 {
			t.Errorf("the notes are %q, and the warnings\n%s", notes, got.stderr)
		}
		if cars.Requests.Load() != 0 || lorries.Requests.Load() != 2 {
			t.Errorf("%d requests for cars and %d for lorries, want a table and a route for lorries", cars.Requests.Load(), lorries.Requests.Load())
		}
	}
	kervan(t, "solve", problem, "--osrm-profile", "lory="+lorryServer.URL).exits(exitBadInput).warns(`"lorry" has no matrix and no server`)
	kervan(t, "solve", problem, brief, "--osrm", carServer.URL, "--osrm-profile", "lory="+lorryServer.URL, "--osrm-cache", "").exits(exitDone).warns(`no vehicle type has the profile "lory"`)
}

func TestAProblemIsGeneratedOnAMapAndServedThere(t *testing.T) {
	town := []string{"--map", maptest.Town(2, 10).File(t), "--map-cache", t.TempDir()}
	problem := kervan(t, append([]string{"generate", "--orders", "40", "--returns"}, town...)...).exits(exitDone).prints(shape.Credit).stdout
	got := kervanWithInput(t, problem, append([]string{"solve", "-", brief, "--out", "-"}, town...)...).exits(exitDone)
	if plan := decodePlan(t, got.stdout); len(plan.Notes) > 0 {
		t.Errorf("the notes are %q", plan.Notes)
	}
	kervan(t, "generate", "--map", tempFile(t, "map.osm.pbf", "<osm></osm>")).exits(exitBadInput).warns("map.osm.pbf")
}
