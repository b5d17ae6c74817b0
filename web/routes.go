package web

// Adding a route
//
// A feature declares its routes in its own file. Nothing else can reach the router.
//
//	func init() {
//		register(func(s *server, r *routes) {
//			r.page("GET "+experimentPage+"/design", experimenter, s.showDesign)
//			r.api("PUT "+experimentAPI+"/draft", experimenter, s.putDraft,
//				operation{ID: "putDraft", Summary: "Save the draft", Request: draft{}, Response: saved{}})
//		})
//	}
//
// Each route names the access that it needs, which is checked before its handler runs. There,
// userOf(r) is the signed-in user, and experimentOf(r) is the experiment in the path with their
// role in it. A path has {experiment} exactly when its access is analyst or experimenter. Anything
// else that a handler reads, such as a second experiment to copy, it must check itself, with
// store.ExperimentOf. That includes the id inside an experiment file that is about to be published.
//
// A route under /api/v1 takes a sign-in cookie or an API token, and needs an operation, from which
// the OpenAPI document is made. After changing one: go test ./web -run OpenAPI -update
// A test walks all routes as every role, with empty bodies; none may answer with a server error.
//
// Handlers return errors, and package fault picks the status. They answer with sendPage, sendJSON,
// reply or noContent, or after a form with done, which redirects and shows a message.
//
// Pages are in internal/console: Frame and ExperimentFrame hold the navigation, and
// components.templ the parts, styled by console.css. The navigation expects /console/library,
// /console/new, and /design under experimentPage.
//
// An experiment can exist before it is published, at Version 0: see store.CreateExperiment,
// SetTitle and DeleteUnpublished. Tables that refer to it do so ON DELETE CASCADE.

import (
	"net/http"
	"strings"

	"auricle/web/static"
)

// The paths of one experiment.
const (
	experimentPage = "/console/experiments/{experiment}"
	experimentAPI  = "/api/v1/experiments/{experiment}"
)

type route struct {
	method, path string
	access       access
	handler      handler
	operation    *operation // nil for a page
}

// operation describes an API route.
type operation struct {
	// ID is unique, in camel case. Summary is one line.
	ID, Summary string
	// Query describes the query parameters, by name.
	Query map[string]string
	// Request and Response are values of the bodies' Go types, a media type, or nil for no body.
	// Their fields' json, doc and enum tags are read.
	Request, Response any
	// Status is that of success. Default: 200, or 204 without a Response.
	Status int
}

// media is the type of a body that is not described field by field, such as "text/csv".
type media string

type routes []route

var features []func(*server, *routes)

func register(feature func(*server, *routes)) { features = append(features, feature) }

func (s *server) routes() routes {
	var r routes
	r.page("GET /static/*", nobody, func(w http.ResponseWriter, r *http.Request) error {
		static.Serve(w, r)
		return nil
	})
	for _, feature := range features {
		feature(s, &r)
	}
	return r
}

// page adds a route for browsers. The pattern is "METHOD /path".
func (r *routes) page(pattern string, a access, h handler) { r.add(pattern, a, h, nil) }

// api adds a route under /api/v1.
func (r *routes) api(pattern string, a access, h handler, op operation) { r.add(pattern, a, h, &op) }

// add panics over a mistaken declaration, so that no server starts with one.
func (r *routes) add(pattern string, a access, h handler, op *operation) {
	method, path, _ := strings.Cut(pattern, " ")
	switch {
	case a < nobody || a > owner:
		panic(pattern + " names no access")
	case strings.Contains(path, "{experiment}") != a.perExperiment():
		panic(pattern + ": {experiment} and the access analyst or experimenter go together")
	case strings.HasPrefix(path, "/api/") != (op != nil), op != nil && (op.ID == "" || op.Summary == ""):
		panic(pattern + ": a path under /api and an operation with ID and Summary go together")
	}
	for _, other := range *r {
		if other.method == method && other.path == path {
			panic(pattern + " is declared twice")
		}
	}
	*r = append(*r, route{method, path, a, h, op})
}
