/-- The greatest integer that is at most x. -/
def floor (x : Rat) : Rat := x.floor

/-- 1/x. In Lean 1/0 is 0. -/
def inv (x : Rat) : Rat := x⁻¹

/-- x^e for an integer e. -/
def power (x e : Rat) : Rat := x ^ e.floor

/-- a if x = 0, else b. -/
def ifZero (x a b : Rat) : Rat := if x = 0 then a else b

/-- a if x ≥ 0, else b. -/
def ifNonneg (x a b : Rat) : Rat := if 0 ≤ x then a else b

/-- The real part. -/
def re (x : Rat) : Rat := x

def absolute (x : Rat) : Rat := ifNonneg x x (-x)

def maximum (x y : Rat) : Rat := ifNonneg (x - y) x y

def minimum (x y : Rat) : Rat := ifNonneg (y - x) x y

def ceiling (x : Rat) : Rat := -floor (-x)

def mod (x m : Rat) : Rat := x - m * floor (x * inv m)

/-- That a and b leave one remainder modulo m. -/
def Congruent (a b m : Rat) : Prop := mod a m = mod b m
notation:50 a " ≡ " b " [MOD " m "]" => Congruent a b m

/-- f a + f (a + 1) + ..., to n terms. -/
def terms (f : Rat → Rat) (a : Int) : Nat → Rat
  | 0 => 0
  | n + 1 => terms f a n + f (a + n : Int)

/-- f a + ... + f b for integers a and b. If b < a, it is minus the terms strictly between. -/
def sum (a b : Rat) (f : Rat → Rat) : Rat :=
  terms f a.floor (b.floor + 1 - a.floor).toNat - terms f (b.floor + 1) (a.floor - b.floor - 1).toNat

/-- f a · f (a + 1) · ..., to n factors. -/
def factors (f : Rat → Rat) (a : Int) : Nat → Rat
  | 0 => 1
  | n + 1 => factors f a n * f (a + n : Int)

/-- f a · ... · f b for integers a and b. If b < a, it divides by the factors strictly between. -/
def product (a b : Rat) (f : Rat → Rat) : Rat :=
  factors f a.floor (b.floor + 1 - a.floor).toNat / factors f (b.floor + 1) (a.floor - b.floor - 1).toNat

/-- That p has no exception in the range of such a sum. -/
def every (a b : Rat) (p : Rat → Bool) : Bool := sum a b (fun k => if p k then 0 else 1) = 0

/-- x (x - 1) ..., to n factors. -/
def down (x : Rat) : Nat → Rat
  | 0 => 1
  | n + 1 => down x n * (x - n)

/-- n! for an integer n ≥ 0, and 0 below. -/
def factorial (n : Rat) : Rat := if n < 0 then 0 else down n n.floor.toNat

/-- For an integer k. -/
def binomial (x k : Rat) : Rat := if k < 0 then 0 else down x k.floor.toNat / factorial k

/-- The falling factorial, for an integer k. -/
def falling (x k : Rat) : Rat :=
  ifNonneg k (binomial x k * factorial k) (inv (binomial (x - k) (-k) * factorial (-k)))

def rising (x k : Rat) : Rat := falling (x + k - 1) k

def catalan (n : Rat) : Rat := binomial (2 * n) n / (n + 1)

def harmonic (n : Rat) : Rat := sum 1 n fun k => 1 / k

def powerSum (p n : Rat) : Rat := sum 1 n fun k => power k p

/-- h^p + (h + d)^p + ..., to n terms. -/
def progression (p n h d : Rat) : Rat := sum 1 n fun k => power (h + (k - 1) * d) p

/-- Two neighbours in the sequence 0, 1, c, ..., where each is c times the last plus the one before. -/
def neighbours (c : Int) : Nat → Int × Int
  | 0 => (0, 1)
  | n + 1 => let p := neighbours c n; (p.2, c * p.2 + p.1)

/-- For an integer n of either sign. -/
def fibonacci (n : Rat) : Rat := (neighbours (if n.floor < 0 then -1 else 1) n.floor.natAbs).1

def lucas (n : Rat) : Rat := fibonacci (n - 1) + fibonacci (n + 1)

/-- f from the index `low` to before n, and 0 elsewhere. -/
def before (f : Rat → Rat → Rat) (low n i k : Rat) : Rat := ifNonneg (i - low) (ifNonneg (n - i - 1) (f i k) 0) 0

/-- What a rule gives, from its own earlier values, if it may go that deep. -/
def unrolled (rule : (Rat → Rat → Rat) → Rat → Rat → Rat) (low : Rat) : Nat → Rat → Rat → Rat
  | 0 => fun _ _ => 0
  | depth + 1 => fun n k => rule (before (unrolled rule low depth) low n) n k

/-- The sequence in n, from `low` on, that a rule defines. It may have a second argument k. -/
def recursion (low : Rat) (rule : (Rat → Rat → Rat) → Rat → Rat → Rat) (n k : Rat) : Rat :=
  unrolled rule low ((n - low).floor.toNat + 1) n k
