schema Shelf = "shelf.dtd"

type tm = App of tm * tm | Abs of tm => tm
