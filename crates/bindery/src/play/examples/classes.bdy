(* A class gives one name a meaning at each of several types. *)
import Text = "text.bdy"

class Describe 'a with
  val describe : 'a -> string
end

instance Describe bool with
  let describe truth = if truth then "yes" else "no"
end

instance Describe ('a list) when Describe 'a with
  let describe items = Text.bracket (List.map describe items)
end;;

describe [[true; false]; []]
