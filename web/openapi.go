package web

import (
	"cmp"
	"encoding/json"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"auricle/web/internal/shapes"
)

func init() {
	register(func(s *server, r *routes) {
		r.api("GET /api/v1/openapi.json", nobody, func(w http.ResponseWriter, _ *http.Request) error {
			data, err := json.MarshalIndent(openAPI(s.routes()), "", " ")
			if err == nil {
				send(w, http.StatusOK, "application/json", append(data, '\n'))
			}
			return err
		}, operation{ID: "getOpenAPI", Summary: "This document", Response: media("application/json")})
	})
}

type object = map[string]any

var accessDescriptions = map[access]string{
	nobody:       "Needs no account.",
	signedIn:     "For any user.",
	creator:      "For a user who may create experiments.",
	analyst:      "For anyone with a role in the experiment.",
	experimenter: "For an experimenter of the experiment.",
	pairedRig:    "For a lab agent, with its rig's token.",
	owner:        "For an owner.",
}

var pathParameter = regexp.MustCompile(`\{(\w+)\}`)

// openAPI describes the API routes in OpenAPI 3.1.
func openAPI(all routes) object {
	paths, schemas := map[string]object{}, shapes.Set{}
	for _, r := range all {
		if r.operation == nil {
			continue
		}
		if paths[r.path] == nil {
			paths[r.path] = object{}
		}
		paths[r.path][strings.ToLower(r.method)] = describe(r, schemas)
	}
	return object{
		"openapi": "3.1.0",
		"info":    object{"title": "Auricle", "version": "1", "description": "Design, run and analyse listening tests."},
		"paths":   paths,
		"components": object{
			"responses": object{"Failure": object{"description": "What went wrong.", "content": content(apiError{}, schemas.Response)}},
			"schemas":   schemas,
			"securitySchemes": object{
				"token":  object{"type": "http", "scheme": "bearer"},
				"signIn": object{"type": "apiKey", "in": "cookie", "name": signInCookie},
			},
		},
		"security": []object{{"token": []string{}}, {"signIn": []string{}}},
	}
}

func describe(r route, schemas shapes.Set) object {
	op := r.operation
	status, success := http.StatusNoContent, object{"description": "Done."}
	if op.Response != nil {
		status, success["content"] = http.StatusOK, content(op.Response, schemas.Response)
	}
	described := object{
		"operationId": op.ID, "summary": op.Summary, "description": accessDescriptions[r.access],
		"responses": object{strconv.Itoa(cmp.Or(op.Status, status)): success, "default": object{"$ref": "#/components/responses/Failure"}},
	}
	if list := parameters(r); list != nil {
		described["parameters"] = list
	}
	if op.Request != nil {
		described["requestBody"] = object{"content": content(op.Request, schemas.Request)}
	}
	if r.access == nobody {
		described["security"] = []object{}
	}
	return described
}

func parameters(r route) (list []object) {
	text := object{"type": "string"}
	for _, match := range pathParameter.FindAllStringSubmatch(r.path, -1) {
		list = append(list, object{"name": match[1], "in": "path", "required": true, "schema": text})
	}
	for _, name := range slices.Sorted(maps.Keys(r.operation.Query)) {
		list = append(list, object{"name": name, "in": "query", "description": r.operation.Query[name], "schema": text})
	}
	return list
}

func content(body any, schema func(any) object) object {
	if mediaType, ok := body.(media); ok {
		return object{string(mediaType): object{}}
	}
	return object{"application/json": object{"schema": schema(body)}}
}
