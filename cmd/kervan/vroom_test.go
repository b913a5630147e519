package main

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/kervan-vrp/kervan/internal/roads/osrm/osrmtest"
)

// With one vehicle's room, the best route takes the job and the shipment, at a cost of 5 + 1 + 2 + 7.
const vroomRequest = `{"vehicles": [{"id": 9, "start_index": 0, "end_index": 0, "capacity": [3]}],
	"jobs": [{"id": 1, "location_index": 1, "amount": [3], "colour": "red"}, {"id": 2, "location_index": 1, "amount": [4]}],
	"shipments": [{"amount": [2], "pickup": {"id": 1, "location_index": 2}, "delivery": {"id": 5, "location_index": 3}}],
	"matrix": [[0, 5, 9, 9], [9, 0, 1, 9], [9, 9, 0, 2], [7, 9, 9, 0]]}`

func TestVroomAnswersAndOtherCommandsReadBothFiles(t *testing.T) {
	folder := t.TempDir()
	request, answer := filepath.Join(folder, "request"), filepath.Join(folder, "answer")
	if err := os.WriteFile(request, []byte(vroomRequest), 0o600); err != nil {
		t.Fatal(err)
	}
	const summary = `{"code":0,"summary":{"cost":15,`
	kervanWithInput(t, vroomRequest, "vroom").exits(exitDone).prints(summary, `"reason":"too_large"`, ". Add a larger vehicle").warns(`unknown key "colour"`)
	kervan(t, "vroom", "-x", "9", "-t", "64", "-r", "valhalla", vroomRequest).exits(exitDone).prints(summary)
	kervan(t, "vroom", "-i", request, "-o", os.DevNull).exits(exitDone)
	kervan(t, "vroom", "-i", request, "-o", answer, "-l", "0.2").exits(exitDone)
	expectTexts(t, answer, contentOf(t, answer), summary)

	kervan(t, "check", request, answer).exits(exitDone).prints("15.00", "job 2", "No rule is broken")
	kervan(t, "report", request, answer, "--out", filepath.Join(folder, "plan.html")).exits(exitDone)
	kervan(t, "solve", request, "--iterations", "2000", "--out", "-").exits(exitIncomplete).prints(`"shipment 1"`, `"vehicle 9"`)
}

func TestVroomsCodeIsItsExitStatus(t *testing.T) {
	const located = `{"vehicles": [{"id": 1, "profile": "bike", "start": [27, 38]}], "jobs": [{"id": 1, "location": [27.1, 38]}]}`
	roads := httptest.NewServer(http.StripPrefix("/bikes", &osrmtest.Server{}))
	defer roads.Close()
	at, _ := url.Parse(roads.URL)
	kervan(t, "vroom", "-g", "-a", "bike:"+at.Hostname()+"/bikes/", "-p", "bike:"+at.Port(), located).exits(exitDone).prints(`"distance":9501`, `"geometry":"`)
	kervan(t, "vroom", "-a", "bike:"+at.Hostname(), "-p", "bike:"+at.Port(), located).exits(3).prints(`{"code":3,"error":"OSRM at `)
	kervan(t, "vroom", "-r", "ors", located).exits(3).prints(`{"code":3,`)
	for cause, args := range map[string][]string{
		"has no matrix and no server": {located},
		"not valid JSON":              {"{"},
		"cannot be drawn":             {"-g", vroomRequest},
		"cannot read the request":     {"-i", filepath.Join(t.TempDir(), "absent")},
		"cannot write":                {"-o", filepath.Join(t.TempDir(), "absent", "answer"), vroomRequest},
		"is not osrm":                 {"-r", "atlas", vroomRequest},
		"invalid argument":            {"-l", "soon"},
	} {
		kervan(t, append([]string{"vroom"}, args...)...).exits(exitBadInput).prints(`{"code":2,"error":"`, cause).warns(cause)
	}
}

func TestALinkNamedVroomIsThatCommand(t *testing.T) {
	self, err := os.Executable()
	link := filepath.Join(t.TempDir(), "vroom")
	if err != nil || os.Symlink(self, link) != nil {
		t.Fatal("cannot link to the test's binary:", err)
	}
	command := exec.CommandContext(t.Context(), link, "-x", "3")
	command.Env, command.Stdin = append(os.Environ(), asCommand+"=1"), strings.NewReader(vroomRequest)
	if output, err := command.Output(); err != nil || !strings.Contains(string(output), `"cost":15,`) {
		t.Errorf("got %s, %v", output, err)
	}
}
