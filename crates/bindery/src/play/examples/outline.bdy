(* Element types need no DTD, and may be recursive. *)
type task = <task name={string} state={("open" | "done")?}>{task*}</task>
type todo = <todo>{string}</todo>

let rec pending (path : string) (tasks : {task*}) : {todo*} =
  for task in tasks ->
    match task with
    | <task state="done">{_}</> -> {}
    | <task name={name}>{}</> -> <todo>{path ^ name}</todo>
    | <task name={name}>{parts}</> -> pending (path ^ name ^ ": ") parts

let main (root : task) = <list>{pending "" root}</list>
