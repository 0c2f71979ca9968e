"""What people call the columns of a table, by role. Of two names for one role, the earlier is preferred.

A `remark` has no bearing on dates. A `figure` is not used either, though it may look like a resource.
The names in other languages include those of MS Project.
"""

ENGLISH = {
    "id": "id, task id, activity id, job id, #, no, nr, number, task no, task nr, task number, task #,"
    "activity no, activity number, activity #, job no, job nr, task code, activity code, code, key, ref,"
    "unique id, uid, issue key, s no, sr no, sl no",
    "name": "name, task name, activity name, job name, title",
    "task": "task, activity, job, tasks, activities, item, step, action, action item, work item,"
    "work package, deliverable",
    "description": "description, task description, activity description",
    "duration": "duration, dur, task duration, activity duration, original duration, planned duration,"
    "estimated duration, durations, processing time, time, length, estimate, estimated time,"
    "most likely, most likely duration, most likely time, likely",
    "predecessors": "predecessors, predecessor, preds, pred, predecessor ids, predecessor id,"
    "depends on, dependencies, dependency, depends, immediate predecessors, immediate predecessor,"
    "preceded by, after, prerequisites, precedence, blocked by, prerequisite, dependent on, requires,"
    "follows, waits for, waiting on, preceding, wbs predecessors",
    "successors": "successors, successor, succ, immediate successors, followed by",
    "resources": "resources, resource, resource names, resource name, assigned to, assignee, assignees,"
    "assigned, who, demands, resource demand, resource demands, resourcing, assigned resources,"
    "required resources, resources required, resources needed",
    "owner": "owner, owners, responsible, person responsible, responsible person, responsibility, person,"
    "in charge, person in charge, done by",
    "mode": "mode, mode no, mode name, option, alternative",
    "release": "release, release date, release time, not before, start no earlier than, earliest start,"
    "earliest begin, available from",
    "deadline": "deadline, due, due date, finish no later than, latest finish, finish by, due on, due by",
    "pinned": "pinned start, pinned, fixed start, must start on, start on",
    "start": "start date, start, begin date, begin, planned start, scheduled start, starts",
    "finish": "finish date, finish, end date, end, planned finish, planned end, scheduled finish, ends",
    "baseline start": "baseline start, baseline start date",
    "baseline finish": "baseline finish, baseline end, baseline finish date, baseline end date",
    "actual start": "actual start, actual start date",
    "actual finish": "actual finish, actual end, actual finish date, actual end date",
    "progress": "% complete, complete, completion, progress, % done, % work complete,"
    "% completed, % comp, % completion, % progress, complete %, completion %, progress %, done %,"
    "activity % complete, done, completed",
    "remaining": "remaining duration",
    "status": "status, state",
    "constraint": "constraint type, constraint",
    "constraint date": "constraint date",
    "level": "outline level, level, indent",
    "wbs": "outline number, wbs, wbs code, outline, wbs id, wbs no, wbs number, wbs #, outline no",
    "parent": "parent, parent id, parent task",
    "summary": "summary",
    "milestone": "milestone",
    "active": "active",
    "due": "target, target date, target finish, soft deadline",
    "previous start": "previous start",
    "tardiness weight": "tardiness weight, late penalty",
    "earliness weight": "earliness weight, early penalty",
    "shift weight": "shift weight",
    "cost": "fixed cost, cost, costs",
    "optimistic": "optimistic, optimistic duration, optimistic dur, optimistic time, best case",
    "pessimistic": "pessimistic, pessimistic duration, pessimistic dur, pessimistic time, worst case",
    "needs": "needs, skills, skill, required skills, skills required, skills needed",
    "remark": "notes, note, comments, comment, remarks, colour, color, task color, web link, url,"
    "indicators, task mode",
    "figure": "price, budget, priority, work, effort, slack, total slack,"
    "free slack, float, total float, critical, lag, phase, year, week, index, order, actual duration,"
    "early start, early finish, late start, late finish",
}
GERMAN = {
    "id": "nummer",
    "name": "vorgangsname, bezeichnung, aufgabenname",
    "task": "vorgang, aufgabe, tätigkeit, arbeitspaket",
    "description": "beschreibung",
    "duration": "dauer, duur",
    "predecessors": "vorgänger, abhängig von",
    "successors": "nachfolger",
    "resources": "ressourcen, ressourcennamen, zugewiesen an",
    "owner": "verantwortlich, verantwortlicher, zuständig, bearbeiter",
    "mode": "modus",
    "deadline": "stichtag, fällig, fällig am",
    "start": "anfang, beginn, anfangstermin, anfangsdatum, startdatum",
    "finish": "ende, endtermin, enddatum, fertig stellen",
    "actual start": "aktueller anfang, ist-anfang",
    "actual finish": "aktuelles ende, ist-ende",
    "progress": "% abgeschlossen, fortschritt",
    "remaining": "verbleibende dauer, restdauer",
    "constraint": "einschränkungsart",
    "constraint date": "einschränkungstermin",
    "level": "gliederungsebene",
    "wbs": "gliederungsnummer, psp code, psp",
    "summary": "sammelvorgang",
    "milestone": "meilenstein",
    "active": "aktiv",
    "due": "zieltermin",
    "cost": "feste kosten, kosten",
    "optimistic": "optimistisch, optimistische dauer",
    "pessimistic": "pessimistisch, pessimistische dauer",
    "remark": "notizen, bemerkung, vorgangsmodus",
    "figure": "arbeit, aufwand, priorität",
}
ROMANCE = {
    "id": "n°",
    "name": "nom, nom de la tâche, nombre, nombre de tarea, nome",
    "task": "tâche, tarea, actividad, activité",
    "description": "descripción",
    "duration": "durée, duración, duração, durata, durées",
    "predecessors": "prédécesseurs, predecesoras, predecessoras, prédécesseur, antécédents",
    "successors": "successeurs, sucesoras",
    "resources": "ressources, noms ressources, recursos, nombres de los recursos",
    "owner": "responsable, responsables",
    "deadline": "échéance, fecha límite",
    "start": "début, comienzo, inicio, date de début, fecha de inicio",
    "finish": "fin, date de fin, fecha de fin",
    "actual start": "début réel, comienzo real",
    "actual finish": "fin réelle, fin real",
    "progress": "% achevé, % completado, avancement",
    "remaining": "durée restante, duración restante",
    "status": "statut, état, estado",
    "constraint": "type de contrainte",
    "constraint date": "date contrainte",
    "level": "niveau hiérarchique, nivel de esquema",
    "wbs": "numéro hiérarchique, edt",
    "summary": "récapitulative, resumen",
    "milestone": "jalon, hito",
    "active": "actif, activo",
    "cost": "coût fixe, costo fijo, coût, costo",
    "optimistic": "optimiste, optimista",
    "pessimistic": "pessimiste, pesimista",
    "remark": "remarques, notas, mode tâche, modo de tarea",
    "figure": "travail, trabajo, priorité, prioridad",
}
"""In these languages a week is `s`."""

BEFORE = (
    "",
    "task",
    "activity",
    "job",
    "item",
    "planned",
    "plan",
    "scheduled",
    "estimated",
    "expected",
    "est",
)
AFTER = ("date", "s", "name", "names", "id", "ids", "task", "tasks", "activity", "activities")
"""Words around a heading that leave its meaning as it is: `Task Owner`, `Planned End Date`."""

RESOURCES = {
    "name": "resource name, resource, name, resources, resource id, id, ressource, ressourcenname, recurso,"
    "nom de la ressource, nom, nombre del recurso, nombre",
    "capacity": "capacity, max units, maximum units, available, availability, units, limit, count,"
    "quantity, amount, max, kapazität, capacité, capacidad, max einheiten, capacité max, unités maximales,"
    "capacidad máxima, availibility",  # the last is ProTrack's spelling
    "total": "total, budget, stock",
    "type": "type, kind, art, tipo",
    "contact": "e-mail, email address, phone, default role",
    "rate": "cost, rate, cost per period, standard rate, std rate, standardsatz, taux standard,tasa estándar",
    "hourly rate": "hourly rate, cost per hour, rate per hour, cost/hour, stundensatz",
    "daily rate": "daily rate, day rate, cost per day, rate per day, cost/day, tagessatz",
    "peak weight": "peak weight",
    "skills": "skills, skill, fähigkeiten, qualifikationen, compétences, habilidades",
    "remark": "notes, comments, description, initials, group, material label, cost per use,"
    "nr, n°, notizen, kürzel, gruppe, initiales, groupe",
}
ASSIGNMENTS = {
    "task": "task id, task name, task, activity id, activity, vorgangsnummer, vorgangsname,"
    "nom de la tâche, nombre de tarea",
    "resource": "resource name, resource, ressourcenname, nom de la ressource, nombre del recurso",
    "units": "units, demand, amount, assignment units, einheiten, unités, unidades",
    "work": "work, scheduled work, arbeit, travail, trabajo",
    "delay": "assignment delay, delay",
    "remark": "notes, % work complete, % arbeit abgeschlossen, % travail achevé",
}
