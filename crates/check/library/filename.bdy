(** Paths, as strings. *)

let concat folder name =
  if folder = "" || String.ends_with "/" folder then folder ^ name else folder ^ "/" ^ name

let rec _trimmed path =
  if path <> "/" && String.ends_with "/" path then
    _trimmed (String.take (String.length path - 1) path)
  else path

let basename path =
  match (_trimmed path, String.rindex_opt (_trimmed path) '/') with
  | ("", _) -> "."
  | (path, Some slash) when path <> "/" -> String.drop (slash + 1) path
  | (path, _) -> path

let dirname path =
  match String.rindex_opt (_trimmed path) '/' with
  | Some slash -> _trimmed (String.take (slash + 1) path)
  | None -> "."

(** With its dot, or `""`. *)
let extension path =
  let name = List.last (String.split "/" path) in
  match String.rindex_opt name '.' with
  | Some dot when String.exists (fun c -> c <> '.') (String.take dot name) -> String.drop dot name
  | _ -> ""

let remove_extension path = String.take (String.length path - String.length (extension path)) path
let check_suffix path suffix = String.ends_with suffix path
let is_relative path = not (String.starts_with "/" path)

let chop_suffix path suffix =
  match String.remove_suffix suffix path with
  | Some rest -> rest
  | None -> failwith ("Filename.chop_suffix: " ^ show path ^ " does not end in " ^ show suffix)

let current_dir_name = "."
let parent_dir_name = ".."
let dir_sep = "/"
