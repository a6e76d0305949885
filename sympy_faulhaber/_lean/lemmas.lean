def Whole (x : Rat) : Prop := ∃ n : Int, x = n

abbrev IsZero (x : Rat) : Prop := x = 0

abbrev Nonzero (x : Rat) : Prop := x ≠ 0

abbrev Nonneg (x : Rat) : Prop := 0 ≤ x

abbrev Positive (x : Rat) : Prop := 0 < x

theorem whole_nat (n : Nat) : Whole n := ⟨n, rfl⟩

theorem whole_neg {x : Rat} : Whole x → Whole (-x) := fun ⟨n, h⟩ => ⟨-n, by simp [h]⟩

theorem whole_add {x y : Rat} : Whole x → Whole y → Whole (x + y) :=
  fun ⟨m, g⟩ ⟨n, h⟩ => ⟨m + n, by simp [g, h]⟩

theorem whole_sub {x y : Rat} : Whole x → Whole y → Whole (x - y) :=
  fun ⟨m, g⟩ ⟨n, h⟩ => ⟨m - n, by simp [g, h]⟩

theorem whole_mul {x y : Rat} : Whole x → Whole y → Whole (x * y) :=
  fun ⟨m, g⟩ ⟨n, h⟩ => ⟨m * n, by simp [g, h]⟩

theorem whole_pow {x : Rat} (e : Nat) : Whole x → Whole (x ^ e) := fun ⟨n, h⟩ => ⟨n ^ e, by simp [h]⟩

theorem whole_floor (x : Rat) : Whole (floor x) := ⟨_, rfl⟩

theorem whole_fibonacci (x : Rat) : Whole (fibonacci x) := ⟨_, rfl⟩

theorem whole_ifZero (x : Rat) {a b : Rat} (g : Whole a) (h : Whole b) : Whole (ifZero x a b) := by
  unfold ifZero; split <;> assumption

theorem whole_ifNonneg (x : Rat) {a b : Rat} (g : Whole a) (h : Whole b) : Whole (ifNonneg x a b) := by
  unfold ifNonneg; split <;> assumption

theorem whole_sum (a b : Rat) {f : Rat → Rat} (h : ∀ k, Whole k → Whole (f k)) : Whole (sum a b f) := by
  have (a : Int) (n : Nat) : Whole (terms f a n) := by
    induction n with
    | zero => exact whole_nat 0
    | succ n ih => exact whole_add ih (h _ ⟨_, rfl⟩)
  exact whole_sub (this _ _) (this _ _)

theorem floor_of_whole {x : Rat} : Whole x → floor x = x := fun ⟨n, h⟩ => by
  rw [h, floor, Rat.floor_intCast]

theorem sub_zero {x y : Rat} : x - y = 0 ↔ x = y := by constructor <;> intro <;> grobner

theorem whole_of_floor {x : Rat} (h : x - floor x = 0) : Whole x := ⟨_, sub_zero.mp h⟩

theorem sub_le {x y : Rat} : 0 ≤ y - x ↔ x ≤ y := (Rat.le_iff_sub_nonneg x y).symm

theorem sub_lt {x y : Rat} : 0 < y - x ↔ x < y := (Rat.lt_iff_sub_pos x y).symm

theorem sub_ne {x y : Rat} : x - y ≠ 0 ↔ x ≠ y := not_congr sub_zero

theorem floor_plus (x : Rat) (n : Int) : (x + n).floor = x.floor + n := Rat.floor_add_intCast

theorem floor_minus_one (x : Rat) : (x - 1).floor = x.floor - 1 := by
  rw [Rat.sub_eq_add_neg]; exact floor_plus x (-1)

theorem floor_plus_one (x : Rat) : (x + 1).floor = x.floor + 1 := floor_plus x 1

theorem natural {x : Rat} : Whole x → 0 ≤ x → ∃ n : Nat, x = n := by
  rintro ⟨n, rfl⟩ h
  obtain ⟨m, rfl⟩ := Int.eq_ofNat_of_zero_le (Rat.intCast_nonneg.mp h)
  exact ⟨m, rfl⟩

theorem floor_nat (n : Nat) : (n : Rat).floor = n := Rat.floor_intCast n

/-- x is n/d. A number stands to the left of a polynomial, where Lean multiplies fastest. -/
def Over (x n d : Rat) : Prop := d ≠ 0 → d * x = n

theorem nonzero_both {d e : Rat} (h : d * e ≠ 0) : d ≠ 0 ∧ e ≠ 0 := not_or.mp (mt Rat.mul_eq_zero.mpr h)

theorem over_one {x : Rat} : Over x x 1 := fun _ => Rat.one_mul x

theorem over_neg {x a d : Rat} (g : Over x a d) : Over (-x) (-a) d := fun p => by rw [Rat.mul_neg, g p]

theorem over_add {x y a b d e : Rat} (g : Over x a d) (h : Over y b e) : Over (x + y) (e * a + d * b) (d * e) := fun p => by
  rw [← g (nonzero_both p).1, ← h (nonzero_both p).2, Rat.mul_add, ← Rat.mul_assoc, ← Rat.mul_assoc, Rat.mul_comm e]

theorem over_sub {x y a b d e : Rat} (g : Over x a d) (h : Over y b e) : Over (x - y) (e * a - d * b) (d * e) := by
  rw [Rat.sub_eq_add_neg, Rat.sub_eq_add_neg, ← Rat.mul_neg]; exact over_add g (over_neg h)

theorem over_mul {x y a b d e : Rat} (g : Over x a d) (h : Over y b e) : Over (x * y) (a * b) (d * e) := fun p => by
  rw [← g (nonzero_both p).1, ← h (nonzero_both p).2, Rat.mul_assoc, Rat.mul_assoc, ← Rat.mul_assoc e, ← Rat.mul_assoc x, Rat.mul_comm e]

theorem over_div {x a d q : Rat} (g : Over x a d) : Over (x / q) a (d * q) := fun p => by
  rw [Rat.mul_assoc, Rat.mul_comm q, Rat.div_mul_cancel (nonzero_both p).2, g (nonzero_both p).1]

theorem over_pow {x a d : Rat} {n : Nat} (g : Over x a d) : Over (x ^ n) (a ^ n) (d ^ n) := by
  induction n with
  | zero => simp only [Rat.pow_zero]; exact over_one
  | succ n ih => simp only [Rat.pow_succ]; exact over_mul ih g

theorem crosswise {x y a b d e : Rat} (g : Over x a d) (h : Over y b e) (p : d * e ≠ 0) (q : e * a = d * b) : x = y := by
  rw [← g (nonzero_both p).1, ← h (nonzero_both p).2, ← Rat.mul_assoc, ← Rat.mul_assoc, Rat.mul_comm e] at q
  rw [← Rat.mul_div_cancel (a := x) p, Rat.mul_comm x, q, Rat.mul_comm _ y, Rat.mul_div_cancel p]

theorem forward (P : Rat → Prop) {x y : Rat} (h : x = y) : P x → P y := h ▸ id

theorem backward (P : Rat → Prop) {x y : Rat} (h : x = y) : P y → P x := h ▸ id

theorem add_zero (c : Rat) {x y : Rat} (g : x = 0) (h : y = 0) : y + c * x = 0 := by grobner

theorem convert (P : Rat → Prop) {x y : Rat} (g : P x) (h : y = 0) : P (x + y) := by
  rwa [h, Rat.add_zero]

theorem lessened {x y : Rat} (h : y = 0) : x = x - y := by grobner

theorem zero_nonneg {x : Rat} (h : x = 0) : 0 ≤ x := h ▸ Rat.le_refl

theorem add_nonneg (c : Rat) {x y : Rat} (p : 0 < c) (g : 0 ≤ x) (h : 0 ≤ y) : 0 ≤ y + c * x :=
  Rat.add_nonneg h (Rat.mul_nonneg (Rat.le_of_lt p) g)

theorem add_positive (c : Rat) {x y : Rat} (p : 0 < c) (g : 0 < x) (h : 0 ≤ y) : 0 < y + c * x := by
  have := Rat.mul_pos p g; clear p g; grind

theorem by_sign {P : Prop} (x : Rat) (g : 0 ≤ x → P) (h : 0 < -x → P) : P :=
  if p : 0 ≤ x then g p else h (by grind)

theorem by_zero {P : Prop} (x : Rat) (g : x = 0 → P) (h : x ≠ 0 → P) : P :=
  if p : x = 0 then g p else h p

theorem discreteness (n : Rat) : Whole n → 0 < n → 0 ≤ n - 1 := by
  rintro ⟨n, rfl⟩ h
  exact sub_le.mpr (Rat.intCast_le_intCast (a := 1).mpr (Rat.intCast_pos.mp h))

def Classes (P : Prop) (y : Rat) : Nat → Prop
  | 0 => True
  | r + 1 => (y - r = 0 → P) ∧ Classes P y r

theorem residues {P : Prop} (x : Rat) (m : Nat) (w : Whole x)
    (h : ∀ v, Whole v → Classes P (x - (m + 1 : Nat) * v) (m + 1)) : P := by
  obtain ⟨n, rfl⟩ := w
  have each (y : Rat) (r c : Nat) : r < c → y - r = 0 → Classes P y c → P := by
    induction c with
    | zero => omega
    | succ c ih => exact fun l e g => if q : r = c then g.1 (q ▸ e) else ih (by omega) e g.2
  obtain ⟨r, e⟩ := Int.eq_ofNat_of_zero_le (Int.emod_nonneg n (b := (m + 1 : Nat)) (by omega))
  have l := Int.emod_lt_of_pos n (b := (m + 1 : Nat)) (by omega)
  refine each _ r (m + 1) (by omega) (sub_zero.mpr ?_) (h (n / (m + 1 : Nat) : Int) ⟨_, rfl⟩)
  rw [← Rat.intCast_natCast r, ← e, Int.emod_def, Rat.intCast_sub, Rat.intCast_mul]; rfl

theorem upwards {P : Rat → Prop} (a b : Rat) (v : Whole a) (w : Whole b) (h : 0 ≤ b - a) (base : P a)
    (up : ∀ k, Whole k → 0 ≤ k - a - 1 → 0 ≤ b - k → P (k - 1) → P k) : P b := by
  obtain ⟨n, e⟩ := natural (whole_sub w v) h
  have (i : Nat) : 0 ≤ b - (a + i) → P (a + i) := by
    induction i with
    | zero => exact fun _ => forward P (Rat.add_zero a).symm base
    | succ i ih =>
      have s : ((i + 1 : Nat) : Rat) = i + 1 := Rat.natCast_add i 1
      have p := Rat.natCast_nonneg (a := i)
      refine fun g => up _ (whole_add v (whole_nat _)) ?_ g (forward P ?_ (ih ?_))
      all_goals (clear up ih base e; rw [s] at g; try rw [s]); all_goals (clear s; grind)
  clear up; exact forward P (by grobner) (this n (zero_nonneg (by grobner)))

theorem induction (P : Rat → Prop) (a b : Rat) (v : Whole a) (w : Whole b) (base : P a)
    (up : ∀ k, Whole k → 0 ≤ k - a - 1 → 0 ≤ b - k → P (k - 1) → P k)
    (back : ∀ k, Whole k → 0 ≤ k - b - 1 → 0 ≤ a - k → P k → P (k - 1)) : P b := by
  refine by_sign (b - a) (fun h => upwards a b v w h base up) fun h => Classical.byContradiction fun no => ?_
  exact upwards (P := fun k => ¬ P k) b a w v (by clear up back; grind) no
    (fun k u p q g e => g (back k u p q e)) base

theorem same_steps (f g : Rat → Rat) (a b : Rat) (v : Whole a) (w : Whole b)
    (h : ∀ k, Whole k → f k - f (k - 1) = g k - g (k - 1)) : f b - f a = g b - g a := by
  refine induction (fun k => f k - f a = g k - g a) a b v w (by grobner) ?_ ?_
  all_goals intro k u _ _ e; have := h k u; clear h; grobner

theorem sum_congr {a b c d : Rat} {f g : Rat → Rat} (p : floor a = c) (q : floor b = d)
    (h : ∀ k, Whole k → f k = g k) : sum a b f = sum c d g := by
  have (a : Int) (n : Nat) : terms f a n = terms g a n := by
    induction n with
    | zero => rfl
    | succ n ih => rw [terms, terms, ih, h _ ⟨_, rfl⟩]
  simp only [← p, ← q, sum, floor, Rat.floor_intCast, this]

theorem sum_empty (a b : Rat) (f : Rat → Rat) (h : a - 1 = b) : sum a b f = 0 := by
  rw [sum, ← h, floor_minus_one, Int.toNat_eq_zero.mpr (by omega), Int.toNat_eq_zero.mpr (by omega)]
  exact Rat.sub_self

theorem sum_zero (a b : Rat) : sum a b (fun _ => 0) = 0 := by
  have (a : Int) (n : Nat) : terms (fun _ => 0) a n = 0 := by
    induction n with
    | zero => rfl
    | succ n ih => rw [terms, ih, Rat.add_zero]
  rw [sum, this, this, Rat.sub_self]

theorem last_term (f : Rat → Rat) (a b : Rat) : Whole b → sum a b f - sum a (b - 1) f - f b = 0 := by
  rintro ⟨b, rfl⟩
  have shift (a : Int) (n) : terms f a (n + 1) = f a + terms f (a + 1) n := by
    induction n with
    | zero => simp [terms, Rat.add_comm]
    | succ n ih => rw [terms, ih, terms, Rat.add_assoc, show a + (n + 1 : Nat) = a + 1 + n by omega]
  simp only [sum, floor_minus_one, Rat.floor_intCast, Int.sub_add_cancel]
  generalize a.floor = a
  have none (n : Int) (h : n ≤ 0) (a) : terms f a n.toNat = 0 := by rw [Int.toNat_eq_zero.mpr h]; rfl
  by_cases h : a ≤ b
  · rw [none (a - b - 1) (by omega), none (a - (b - 1) - 1) (by omega),
      show (b + 1 - a).toNat = (b - a).toNat + 1 by omega, terms, show a + (b - a).toNat = b by omega]
    clear shift none h; grobner
  · rw [none (b + 1 - a) (by omega), none (b - a) (by omega),
      show (a - (b - 1) - 1).toNat = (a - b - 1).toNat + 1 by omega, shift]
    clear shift none h; grobner

theorem first_term (f : Rat → Rat) (a b : Rat) : Whole a → sum a b f - sum (a + 1) b f - f a = 0 := by
  intro w
  have e := same_steps (sum a · f) (sum (a + 1) · f) a (floor b) w (whole_floor b) fun k u => by
    have := last_term f a k u; have := last_term f (a + 1) k u; grobner
  have r (a) : sum a (floor b) f = sum a b f := by simp only [sum, floor, Rat.floor_intCast]
  have := last_term f a a w
  simp only [r, sum_empty a _ f rfl, sum_empty (a + 1) a f Rat.add_sub_cancel] at e this; clear r; grobner

theorem product_congr {a b c d : Rat} {f g : Rat → Rat} (p : floor a = c) (q : floor b = d)
    (h : ∀ k, Whole k → f k = g k) : product a b f = product c d g := by
  have (a : Int) (n : Nat) : factors f a n = factors g a n := by
    induction n with
    | zero => rfl
    | succ n ih => rw [factors, factors, ih, h _ ⟨_, rfl⟩]
  simp only [← p, ← q, product, floor, Rat.floor_intCast, this]

theorem product_empty (a b : Rat) (f : Rat → Rat) (h : a - 1 = b) : product a b f = 1 := by
  rw [product, ← h, floor_minus_one, Int.toNat_eq_zero.mpr (by omega), Int.toNat_eq_zero.mpr (by omega)]
  exact (by decide +kernel : (1 : Rat) / 1 = 1)

theorem last_factor (f : Rat → Rat) (a b : Rat) :
    Whole b → 0 ≤ b - floor a → product a b f - product a (b - 1) f * f b = 0 := by
  rintro ⟨b, rfl⟩ h
  have h := Rat.intCast_le_intCast.mp (sub_le.mp h)
  simp only [product, floor_minus_one, Rat.floor_intCast, Int.sub_add_cancel]
  rw [show (a.floor - b - 1).toNat = 0 by omega, show (a.floor - (b - 1) - 1).toNat = 0 by omega,
    show (b + 1 - a.floor).toNat = (b - a.floor).toNat + 1 by omega]
  simp only [factors, show a.floor + (b - a.floor).toNat = b by omega]; grobner

theorem reversed_product (f : Rat → Rat) (a b : Rat) : product a b f - inv (product (b + 1) (a - 1) f) = 0 := by
  simp only [product, floor_minus_one, floor_plus_one, Int.sub_add_cancel, inv, Rat.div_def,
    Rat.inv_mul_rev, Rat.inv_inv, Int.sub_sub, Int.add_comm 1]
  exact Rat.sub_self

def exception (a b : Rat) (f : Rat → Rat) : Rat := ifZero (sum a b fun k => ifZero (f k) 0 1) 0 1

theorem whole_exception (a b : Rat) (f : Rat → Rat) : Whole (exception a b f) :=
  whole_ifZero _ (whole_nat 0) (whole_nat 1)

theorem exception_congr {a b c d : Rat} {f g : Rat → Rat} (p : floor a = c) (q : floor b = d)
    (h : ∀ k, Whole k → f k = g k) : exception a b f = exception c d g :=
  congrArg (ifZero · 0 1) (sum_congr p q fun k w => congrArg (ifZero · 0 1) (h k w))

theorem exception_empty (a b : Rat) (f : Rat → Rat) (h : a - 1 = b) : exception a b f = 0 :=
  if_pos (sum_empty a b _ h)

theorem exception_zero (a b : Rat) : exception a b (fun _ => 0) = 0 := if_pos (sum_zero a b)

theorem no_term (f : Rat → Rat) (a b : Rat) : sum a b (fun k => ifZero (f k) 0 1) = 0 → exception a b f = 0 :=
  fun h => if_pos h

theorem counted (p : Rat → Prop) [DecidablePred p] (a b : Rat) :
    sum a b (fun k => if p k then 0 else 1) = 0 ↔ ∀ k : Int, (a.floor ≤ k ↔ k ≤ b.floor) → p k := by
  have (a : Int) (n : Nat) : 0 ≤ terms (fun k => if p k then 0 else 1) a n ∧
      (terms (fun k => if p k then 0 else 1) a n = 0 ↔ ∀ k : Int, a ≤ k → k < a + n → p k) := by
    induction n with
    | zero => exact ⟨Rat.le_refl, fun _ _ _ _ => by omega, fun _ => rfl⟩
    | succ n ih =>
      have split : (∀ k : Int, a ≤ k → k < a + (n + 1 : Nat) → p k) ↔
          (∀ k : Int, a ≤ k → k < a + n → p k) ∧ p (a + n : Int) :=
        ⟨fun h => ⟨fun k u v => h k u (by omega), h _ (by omega) (by omega)⟩,
          fun h k u v => if e : k = a + n then e ▸ h.2 else h.1 k u (by omega)⟩
      have l := ih.1
      rw [split, ← ih.2, terms]; clear split ih; grind
  rw [sum, sub_zero]
  by_cases h : a.floor ≤ b.floor
  · rw [Int.toNat_eq_zero.mpr (by omega : a.floor - b.floor - 1 ≤ 0), terms, (this _ _).2]
    exact ⟨fun g k e => g k (by omega) (by omega), fun g k _ _ => g k (by omega)⟩
  · rw [Int.toNat_eq_zero.mpr (by omega : b.floor + 1 - a.floor ≤ 0), terms, eq_comm, (this _ _).2]
    exact ⟨fun g k e => g k (by omega) (by omega), fun g k _ _ => g k (by omega)⟩

theorem each_term (f : Rat → Rat) (a b k : Rat) : exception a b f = 0 → Whole k →
    ifNonneg (k - floor a) (ifNonneg (floor b - k) (f k) 0) (ifNonneg (floor b - k) 0 (f k)) = 0 := by
  rintro h ⟨k, rfl⟩
  have := (counted (f · = 0) a b).mp (Classical.byContradiction fun g =>
    absurd ((if_neg g).symm.trans h) (by decide +kernel)) k
  simp only [ifNonneg, sub_le, floor, Rat.intCast_le_intCast]
  split <;> split <;> first | rfl | exact this (by omega)

theorem no_exception {a b : Rat} {p : Rat → Bool} {f : Rat → Rat} (h : every a b p = true)
    (g : ∀ k, Whole k → p k = true → f k = 0) : exception a b f = 0 :=
  if_pos <| (counted (f · = 0) a b).mpr fun k e =>
    g k ⟨k, rfl⟩ ((counted (p · = true) a b).mp (of_decide_eq_true h) k e)

theorem both {p q : Bool} (h : (p && q) = true) : p = true ∧ q = true := Bool.and_eq_true_iff.mp h

theorem either {p q : Bool} {P : Prop} (h : (p || q) = true) : (p = true → P) → (q = true → P) → P :=
  (Bool.or_eq_true_iff.mp h).elim

theorem ifZero_yes (x a b : Rat) : x = 0 → ifZero x a b = a := fun h => if_pos h

theorem ifZero_no (x a b : Rat) : x ≠ 0 → ifZero x a b = b := fun h => if_neg h

theorem ifZero_same (x a : Rat) : ifZero x a a = a := ite_self a

theorem ifNonneg_yes (x a b : Rat) : 0 ≤ x → ifNonneg x a b = a := fun h => if_pos h

theorem ifNonneg_no (x a b : Rat) : 0 < -x → ifNonneg x a b = b := fun h => if_neg (by grind)

theorem ifNonneg_same (x a : Rat) : ifNonneg x a a = a := ite_self a

theorem if_it_is_zero (x a b : Rat) : x = 0 → ifZero x a b - a = 0 := fun h => sub_zero.mpr (if_pos h)

theorem if_it_is_nonzero (x a b : Rat) : x ≠ 0 → ifZero x a b - b = 0 := fun h => sub_zero.mpr (if_neg h)

theorem if_it_is_nonnegative (x a b : Rat) : 0 ≤ x → ifNonneg x a b - a = 0 := fun h => sub_zero.mpr (if_pos h)

theorem if_it_is_negative (x a b : Rat) : 0 < -x → ifNonneg x a b - b = 0 :=
  fun h => sub_zero.mpr (ifNonneg_no x a b h)

theorem antisymmetry (x : Rat) : 0 ≤ x → 0 ≤ -x → x = 0 := by grind

theorem nonzero_product (x y : Rat) : x ≠ 0 → y ≠ 0 → x * y ≠ 0 :=
  fun g h e => (Rat.mul_eq_zero.mp e).elim g h

theorem nonnegative_product (x y : Rat) : 0 ≤ x → 0 ≤ y → 0 ≤ x * y := Rat.mul_nonneg

theorem positive_product (x y : Rat) : 0 < x → 0 < y → 0 < x * y := Rat.mul_pos

theorem square (x : Rat) : 0 ≤ x ^ 2 := Lean.Grind.OrderedRing.sq_nonneg

theorem inverse (x : Rat) : x ≠ 0 → x * inv x - 1 = 0 := fun h => sub_zero.mpr (Rat.mul_inv_cancel x h)

theorem inv_mul (x y : Rat) : inv (x * y) = inv x * inv y := Lean.Grind.Field.inv_mul x y

theorem inv_pow (x : Rat) (n : Nat) : inv (x ^ n) = inv x ^ n := by
  induction n with
  | zero => rw [Rat.pow_zero, Rat.pow_zero]; decide +kernel
  | succ n ih => rw [Rat.pow_succ, Rat.pow_succ, inv_mul, ih]

theorem inverse_of_product (x y : Rat) : inv (x * y) - inv x * inv y = 0 := sub_zero.mpr (inv_mul x y)

theorem inverse_of_inverse (x : Rat) : inv (inv x) - x = 0 := sub_zero.mpr (Rat.inv_inv x)

theorem floor_below (x : Rat) : 0 ≤ x - floor x := sub_le.mpr (Rat.floor_le x)

theorem floor_above (x : Rat) : 0 < floor x + 1 - x := sub_lt.mpr (by simpa [floor] using Rat.lt_floor_add_one x)

theorem floor_value (x n : Rat) : Whole n → 0 ≤ x - n → 0 < n + 1 - x → floor x - n = 0 := by
  rintro ⟨n, rfl⟩ g h
  have := Rat.le_floor_iff.mpr (sub_le.mp g)
  have := (Rat.floor_lt_iff (a := x) (x := n + 1)).mpr (by simpa using sub_lt.mp h)
  rw [sub_zero, floor]; congr 1; omega

theorem power_nat (x : Rat) (n : Nat) : power x n = x ^ n := by rw [power, floor_nat, Rat.zpow_natCast]

theorem power_neg (x e : Rat) : Whole e → power x (-e) = inv (power x e) := by
  rintro ⟨n, rfl⟩
  simp only [power, ← Rat.intCast_neg, Rat.floor_intCast, Rat.zpow_neg, inv]

theorem power_inv (x : Rat) (n : Nat) : power x (-n) = power (inv x) n := by
  rw [power_neg x n (whole_nat n), power_nat, power_nat, inv_pow]

theorem either_sign {P : Rat → Prop} (e : Rat) (w : Whole e) (g : ∀ n : Nat, P n) (h : ∀ n : Nat, P (-n)) : P e := by
  obtain ⟨n, rfl⟩ := w
  obtain ⟨m, rfl | rfl⟩ := Int.eq_nat_or_neg n
  · exact g m
  · rw [Rat.intCast_neg]; exact h m

theorem power_one (e : Rat) : power 1 e = 1 := by
  obtain ⟨m, h | h⟩ := Int.eq_nat_or_neg e.floor <;>
    simp only [power, h, Rat.zpow_neg, Rat.zpow_natCast, Lean.Grind.Semiring.one_pow, Lean.Grind.Field.inv_one]

theorem power_mul (x y e : Rat) : power (x * y) e = power x e * power y e := by
  obtain ⟨m, h | h⟩ := Int.eq_nat_or_neg e.floor <;>
    simp only [power, h, Rat.zpow_neg, Rat.zpow_natCast, Lean.Grind.CommSemiring.mul_pow, Lean.Grind.Field.inv_mul]

theorem integer_power_of_product (x y n : Rat) : power (x * y) n - power x n * power y n = 0 :=
  sub_zero.mpr (power_mul x y n)

theorem power_of_product (x y e : Rat) : power (x * y) e - power x e * power y e = 0 :=
  sub_zero.mpr (power_mul x y e)

theorem power_of_zero (e : Rat) : Whole e → power 0 e - ifZero e 1 0 = 0 := by
  have (n : Nat) : power 0 n = ifZero n 1 0 := by
    rw [power_nat, ifZero]; cases n
    · decide +kernel
    · rw [Rat.pow_succ, Rat.mul_zero, if_neg (mt Rat.natCast_eq_zero_iff.mp (by omega))]
  refine fun w => sub_zero.mpr (either_sign (P := fun e => power 0 e = ifZero e 1 0) e w this fun n => ?_)
  rw [power_inv, show inv 0 = 0 by decide +kernel, this]; simp only [ifZero]; clear this; grind

theorem sum_of_exponents (x e f : Rat) :
    Whole e → Whole f → x ≠ 0 → power x (e + f) - power x e * power x f = 0 := by
  rintro _ ⟨f, rfl⟩ h
  rw [sub_zero, power, floor_plus, power, power, Rat.floor_intCast, Rat.zpow_add h]

theorem sum_of_nonnegative_exponents (x e f : Rat) :
    Whole e → Whole f → 0 ≤ e → 0 ≤ f → power x (e + f) - power x e * power x f = 0 := by
  intro v w g h
  obtain ⟨e, rfl⟩ := natural v g
  obtain ⟨f, rfl⟩ := natural w h
  simp only [sub_zero, ← Rat.natCast_add, power_nat, Lean.Grind.Semiring.pow_add]

theorem integer_power_of_power (x e n : Rat) :
    Whole e → Whole n → power (power x e) n - power x (e * n) = 0 := by
  intro v w
  have nat (x : Rat) (a b : Nat) : power (power x a) b = power x (a * b) := by
    simp only [← Rat.natCast_mul, power_nat]
    induction b with
    | zero => simp
    | succ b ih => rw [Rat.pow_succ, ih, Nat.mul_succ, Lean.Grind.Semiring.pow_add]
  have half (b : Nat) : power (power x e) b = power x (e * b) := by
    refine either_sign (P := fun e => power (power x e) b = power x (e * b)) e v (nat x · b) fun a => ?_
    rw [Rat.neg_mul, ← Rat.natCast_mul, power_inv, power_inv, nat, Rat.natCast_mul]
  refine sub_zero.mpr (either_sign (P := fun n => power (power x e) n = power x (e * n)) n w half fun b => ?_)
  rw [Rat.mul_neg, power_neg _ _ (whole_nat b), power_neg _ _ (whole_mul v (whole_nat b)), half]

theorem power_of_power (x e f : Rat) : Whole e → Whole f → power (power x e) f - power x (e * f) = 0 :=
  integer_power_of_power x e f

theorem real_power (x e : Rat) : power x e - re (power x e) = 0 := Rat.sub_self

theorem positive_power (x e : Rat) : 0 < x → 0 < power x e := Rat.zpow_pos

theorem whole_power (x n : Rat) : Whole x → Whole n → 0 ≤ n → power x n - floor (power x n) = 0 := by
  intro v w h
  obtain ⟨n, rfl⟩ := natural w h
  rw [power_nat, floor_of_whole (whole_pow n v), Rat.sub_self]

theorem whole_sign {e : Rat} (w : Whole e) : Whole (power (-1) e) := by
  have (n : Nat) : Whole (power (-1) n) := power_nat _ n ▸ whole_pow n (whole_neg (whole_nat 1))
  refine either_sign (P := fun e => Whole (power (-1) e)) e w this fun n => ?_
  rw [power_inv, show inv (-1) = -1 by decide +kernel]; exact this n

theorem first_fibonacci (n : Rat) : n * (n - 1) = 0 → fibonacci n - n = 0 := by
  intro h
  obtain rfl | h := Rat.mul_eq_zero.mp h
  · decide +kernel
  · rw [sub_zero.mp h]; decide +kernel

theorem next_fibonacci (n : Rat) : fibonacci n - fibonacci (n - 1) - fibonacci (n - 2) = 0 := by
  rw [show n - 2 = n - 1 - 1 by grobner]
  simp only [fibonacci, floor_minus_one, ← Rat.intCast_sub, Rat.intCast_eq_zero_iff]
  generalize n.floor = n
  rcases (by omega : n = 0 ∨ n = 1 ∨ 2 ≤ n ∨ n < 0) with rfl | rfl | h | h
  · rfl
  · rfl
  · obtain ⟨m, e⟩ : ∃ m, (n - 1 - 1).natAbs = m := ⟨_, rfl⟩
    rw [if_neg (by omega), if_neg (by omega), if_neg (by omega), e,
      show n.natAbs = m + 2 by omega, show (n - 1).natAbs = m + 1 by omega]
    simp only [neighbours]; omega
  · rw [if_pos h, if_pos (by omega), if_pos (by omega),
      show (n - 1 - 1).natAbs = n.natAbs + 2 by omega, show (n - 1).natAbs = n.natAbs + 1 by omega]
    simp only [neighbours]; omega

theorem positive_fibonacci (n : Rat) : 0 ≤ n - 1 → 0 < fibonacci n := by
  intro h
  have l := Rat.le_floor_iff (x := 1).mpr (sub_le.mp h)
  have (m : Nat) : 0 ≤ (neighbours 1 m).1 ∧ 0 < (neighbours 1 m).2 := by
    induction m with
    | zero => decide
    | succ m ih => simp only [neighbours]; omega
  rw [fibonacci, if_neg (by omega), show n.floor.natAbs = n.floor.natAbs - 1 + 1 by omega]
  exact Rat.intCast_pos.mpr (this _).2

theorem down_succ (x : Rat) (n : Nat) : down x (n + 1) = x * down (x - 1) n := by
  induction n with
  | zero => simp only [down, show ((0 : Nat) : Rat) = 0 from rfl]; grobner
  | succ n ih => rw [down, ih, down, Rat.natCast_add, show ((1 : Nat) : Rat) = 1 from rfl]; clear ih; grobner

theorem down_positive (x : Rat) (n : Nat) : 0 < x - n + 1 → 0 < down x n := by
  induction n with
  | zero => exact fun _ => (by decide +kernel : (0 : Rat) < 1)
  | succ n ih =>
    rw [Rat.natCast_add, show ((1 : Nat) : Rat) = 1 from rfl]
    exact fun h => Rat.mul_pos (ih (by clear ih; grind)) (by clear ih; grind)

/-- 1/Γ on the integers. Elsewhere it is that, times a positive function of period 1. -/
def rgamma (x : Rat) : Rat :=
  (down (x - 1) (-(-x).floor - 1).toNat)⁻¹ * down (x + (-x).floor) ((-x).floor + 1).toNat

theorem gamma_recurrence (x : Rat) : rgamma x - x * rgamma (x + 1) = 0 := by
  rw [sub_zero, rgamma, rgamma, show -(x + 1) = -x - 1 by grobner, floor_minus_one, Rat.add_sub_cancel,
    Rat.intCast_sub, Rat.intCast_one, show x + 1 + ((-x).floor - 1) = x + (-x).floor by grobner]
  by_cases h : (-x).floor < 0
  · have c := Rat.mul_inv_cancel x fun e => by rw [e] at h; revert h; decide +kernel
    rw [show (-((-x).floor - 1) - 1).toNat = (-(-x).floor - 1).toNat + 1 by omega, down_succ,
      show ((-x).floor + 1).toNat = ((-x).floor - 1 + 1).toNat by omega, Rat.inv_mul_rev]
    generalize x⁻¹ = u at c; generalize (down (x - 1) _)⁻¹ = v; grobner
  · obtain ⟨m, e⟩ := Int.eq_ofNat_of_zero_le (Int.not_lt.mp h)
    rw [e, show (-(m : Int) - 1).toNat = 0 by omega, show (-((m : Int) - 1) - 1).toNat = 0 by omega,
      show ((m : Int) + 1).toNat = m + 1 by omega, show ((m : Int) - 1 + 1).toNat = m by omega]
    simp only [down, Rat.intCast_natCast]; clear e h; grobner

theorem gamma_pole (n : Rat) : Whole n → 0 ≤ -n → rgamma n = 0 := by
  intro w h
  refine upwards (P := fun k => rgamma (-k) = 0) 0 (-n) (whole_nat 0) (whole_neg w) (by grind) (by decide +kernel)
    (fun k _ _ _ e => ?_) |> forward (rgamma · = 0) (Rat.neg_neg n)
  have := gamma_recurrence (-k)
  rw [show -k + 1 = -(k - 1) by grobner, e] at this; grobner

theorem positive_gamma (x : Rat) : 0 < x → 0 < rgamma x := by
  intro h
  have l := (Rat.floor_lt_iff (a := -x) (x := 0)).mpr (by simp only [Rat.intCast_zero]; grind)
  have u := Rat.lt_floor_add_one (-x)
  rw [rgamma, show ((-x).floor + 1).toNat = 0 by omega, down, Rat.mul_one]
  refine Rat.inv_pos.mpr (down_positive _ _ ?_)
  rw [← Rat.intCast_natCast, show ((-(-x).floor - 1).toNat : Int) = -((-x).floor + 1) by omega, Rat.intCast_neg]
  generalize (((-x).floor + 1 : Int) : Rat) = y at u; clear l; grind

theorem gamma_on_the_right (x : Rat) : 0 < x → rgamma x ≠ 0 := fun h => Rat.ne_of_gt (positive_gamma x h)

theorem gamma_off_the_integers (x : Rat) : x - floor x ≠ 0 → rgamma x ≠ 0 := by
  intro h
  have step (k) (w : Whole k) : rgamma (x - floor x + k) ≠ 0 → rgamma (x - floor x + (k - 1)) ≠ 0 := fun g => by
    rw [sub_zero.mp (gamma_recurrence _), show x - floor x + (k - 1) + 1 = x - floor x + k by grobner]
    refine nonzero_product _ _ (fun e => h ?_) g
    rw [floor_of_whole (forward Whole (by clear h g; grobner) (whole_sub (whole_floor x) (whole_sub w (whole_nat 1))))]
    exact Rat.sub_self
  have l := floor_below x
  have up (k : Rat) (g : 0 ≤ k) : rgamma (x - floor x + k) ≠ 0 := gamma_on_the_right _ (by clear step; grind)
  exact forward (rgamma · ≠ 0) Rat.sub_add_cancel <|
    induction (fun k => rgamma (x - floor x + k) ≠ 0) 0 (floor x) (whole_nat 0) (whole_floor x) (up 0 Rat.le_refl)
      (fun k _ g _ _ => up k (by clear up step; grind)) fun k w _ _ => step k w

theorem inv_factorial (n : Rat) : Whole n → inv (factorial n) = rgamma (n + 1) := by
  intro w
  refine by_sign n (fun h => ?_) fun h => ?_
  · obtain ⟨m, rfl⟩ := natural w h
    have e : (-((m : Rat) + 1)).floor = -(m + 1) := by
      rw [← Rat.floor_intCast (-(m + 1))]; simp [Rat.intCast_natCast]
    rw [factorial, if_neg (Rat.not_lt.mpr h), floor_nat, rgamma, e, Rat.add_sub_cancel,
      show (-((m : Int) + 1) + 1).toNat = 0 by omega, down, Rat.mul_one, Int.neg_neg, Int.add_sub_cancel]; rfl
  · have := discreteness _ (whole_neg w) h
    rw [gamma_pole (n + 1) (whole_add w (whole_nat 1)) (by grind), factorial, if_pos (by grind)]; decide +kernel

theorem factorial_means (n : Rat) : Whole n → factorial n = inv (rgamma (n + 1)) := fun w => by
  rw [← inv_factorial n w, inv, inv, Rat.inv_inv]

theorem negative_lower_index (x k : Rat) : 0 < -k → binomial x k = 0 := fun h => if_pos (by grind)

theorem binomial_nat (x : Rat) (k : Nat) : binomial x k = down x k * rgamma (k + 1) := by
  rw [binomial, if_neg (Rat.not_lt.mpr Rat.natCast_nonneg), floor_nat, ← inv_factorial k (whole_nat k)]; rfl

theorem binomial_steps (x k : Rat) (w : Whole k) :
    k * binomial x k - x * binomial (x - 1) (k - 1) = 0 ∧ k * binomial x k - (x - k + 1) * binomial x (k - 1) = 0 := by
  refine by_sign (k - 1) (fun h => ?_) fun h => ?_
  · obtain ⟨m, e⟩ := natural (whole_sub w (whole_nat 1)) h
    obtain rfl : k = (m + 1 : Nat) := by rw [Rat.natCast_add, ← e]; exact Rat.sub_add_cancel.symm
    have r := gamma_recurrence (m + 1)
    have d := down_succ x m
    rw [show ((m + 1 : Nat) : Rat) - 1 = m from e]
    simp only [binomial_nat]; simp only [down, Rat.natCast_add, show ((1 : Nat) : Rat) = 1 from rfl] at d ⊢
    rw [sub_zero.mp r]; clear r e h; constructor <;> grobner
  · have := discreteness _ (whole_neg (whole_sub w (whole_nat 1))) h
    have z : k * binomial x k = 0 := by_zero k (fun e => by rw [e, Rat.zero_mul]) fun e => by
      rw [negative_lower_index x k (by change 0 ≤ -(k - 1) - 1 at this; grind), Rat.mul_zero]
    simp only [z, negative_lower_index _ _ h, Rat.mul_zero, Rat.sub_self, and_self]

theorem absorption (x k : Rat) : Whole k → k * binomial x k - x * binomial (x - 1) (k - 1) = 0 :=
  fun w => (binomial_steps x k w).1

theorem last_factor_of_binomial (x k : Rat) : Whole k → k * binomial x k - (x - k + 1) * binomial x (k - 1) = 0 :=
  fun w => (binomial_steps x k w).2

theorem by_ratio (x k : Rat) (f : Rat → Rat) (w : Whole k) (h : 0 ≤ k) (base : f 0 = 1)
    (step : ∀ k, Whole k → k * f k - (x - k + 1) * f (k - 1) = 0) : binomial x k = f k := by
  refine upwards (P := fun k => binomial x k = f k) 0 k (whole_nat 0) w (by clear step; grind) ?_ fun k w g _ e => ?_
  · rw [base]; exact (binomial_nat x 0).trans (by rw [down]; decide +kernel)
  · have s := step k w; have b := last_factor_of_binomial x k w; clear step
    exact sub_zero.mp ((Rat.mul_eq_zero.mp (by grobner : k * (binomial x k - f k) = 0)).resolve_left (by clear s b; grind))

theorem binomial_by_gamma (x k : Rat) : Whole k → rgamma (x + 1) ≠ 0 →
    binomial x k - inv (rgamma (x + 1)) * rgamma (k + 1) * rgamma (x - k + 1) = 0 := by
  refine fun w h => sub_zero.mpr (by_sign k (fun g => ?_) fun g => ?_)
  · refine by_ratio x k (fun k => inv (rgamma (x + 1)) * rgamma (k + 1) * rgamma (x - k + 1)) w g ?_ fun k _ => ?_
    · have := inverse _ h
      rw [show x - 0 = x by grobner, show rgamma (0 + 1) = 1 by decide +kernel]; clear h; grobner
    · rw [Rat.sub_add_cancel, sub_zero.mp (gamma_recurrence k), sub_zero.mp (gamma_recurrence (x - k + 1)),
        show x - (k - 1) = x - k + 1 by grobner]
      clear h; grobner
  · rw [negative_lower_index x k g, ← inv_factorial k w, factorial, if_pos (by grind),
      show inv 0 = 0 by decide +kernel, Rat.mul_zero, Rat.zero_mul]

theorem upper_negation (x k : Rat) : Whole k → binomial x k - power (-1) k * binomial (k - x - 1) k = 0 := by
  refine fun w => sub_zero.mpr (by_sign k (fun g => ?_) fun g => ?_)
  · refine by_ratio x k (fun k => power (-1) k * binomial (k - x - 1) k) w g ?_ fun k w => ?_
    · rw [show binomial (0 - x - 1) 0 = _ from binomial_nat _ 0, down]; decide +kernel
    · have a := absorption (k - x - 1) k w
      have s := sum_of_exponents (-1) (k - 1) 1 (whole_sub w (whole_nat 1)) (whole_nat 1) (by decide +kernel)
      rw [Rat.sub_add_cancel, show power (-1) 1 = -1 by decide +kernel] at s
      rw [show k - 1 - x - 1 = k - x - 1 - 1 by grobner]; grobner
  · rw [negative_lower_index _ k g, negative_lower_index _ k g, Rat.mul_zero]

theorem whole_binomial {x k : Rat} (v : Whole x) (w : Whole k) : Whole (binomial x k) := by
  have zero (x) : Whole (binomial x 0) := ⟨1, (binomial_nat x 0).trans (by rw [down]; decide +kernel)⟩
  refine by_sign k (fun h => ?_) fun h => negative_lower_index x k h ▸ whole_nat 0
  refine upwards (P := fun k => ∀ x, Whole x → Whole (binomial x k)) 0 k (whole_nat 0) w (by clear zero; grind)
    (fun x _ => zero x) (fun k w g _ ih x v => ?_) x v
  have cancel {y : Rat} (e : k * y = 0) : y = 0 := (Rat.mul_eq_zero.mp e).resolve_left (by clear ih zero; grind)
  have pascal (x) : binomial x k - binomial (x - 1) k - binomial (x - 1) (k - 1) = 0 := cancel <| by
    have := absorption x k w; have := last_factor_of_binomial (x - 1) k w; clear ih zero cancel; grobner
  have part (x) (u : Whole x) := ih (x - 1) (whole_sub u (whole_nat 1))
  refine induction (fun x => Whole (binomial x k)) 0 x (whole_nat 0) v ⟨0, cancel ?_⟩
    (fun x u _ _ e => forward Whole ?_ (whole_add e (part x u))) fun x u _ _ e => forward Whole ?_ (whole_sub e (part x u))
  all_goals have := pascal x; have := absorption 0 k w; clear ih zero cancel pascal part; grobner

/-- Z(p, x) of the kernel, up to a function of period 1. Any such will do for its recurrence. -/
def hurwitz (p x : Rat) : Rat :=
  sum 0 (floor x - 1) (fun j => power (x - floor x + j) p) + start p (x - floor x)

theorem hurwitz_recurrence (p x : Rat) : hurwitz p (x + 1) - hurwitz p x - power x p = 0 := by
  have e : floor (x + 1) = floor x + 1 := by simp [floor, floor_plus_one]
  have := last_term (fun j => power (x - floor x + j) p) 0 (floor x) (whole_floor x)
  rw [hurwitz, hurwitz, e, show x + 1 - (floor x + 1) = x - floor x by grobner, Rat.add_sub_cancel]
  rw [Rat.sub_add_cancel] at this; clear e; grobner

theorem real_hurwitz (p x : Rat) : hurwitz p x - re (hurwitz p x) = 0 := Rat.sub_self

theorem hurwitz_polynomial (p x : Rat) (h : ∀ y, start p (y + 1) - start p y - power y p = 0) :
    hurwitz p x - start p x = 0 := by
  have := same_steps (fun n => sum 0 (n - 1) fun j => power (x - floor x + j) p)
    (fun n => start p (x - floor x + n)) 0 (floor x) (whole_nat 0) (whole_floor x) fun k w => by
      have l := last_term (fun j => power (x - floor x + j) p) 0 (k - 1) (whole_sub w (whole_nat 1))
      have s := h (x - floor x + (k - 1)); clear h
      rw [show x - floor x + (k - 1) + 1 = x - floor x + k by grobner] at s; grobner
  simp only [sum_empty 0 _ _ rfl, Rat.sub_add_cancel, Rat.add_zero] at this
  clear h; rw [hurwitz]; grobner

theorem progression_means (p n h d : Rat) : Whole n → d ≠ 0 →
    progression p n h d = power d p * (hurwitz p (h * inv d + n) - hurwitz p (h * inv d)) := by
  intro w g
  have c := inverse d g; clear g
  have := same_steps (progression p · h d) (fun n => power d p * hurwitz p (h * inv d + n)) 0 n (whole_nat 0) w
    fun k w => by
      have l := last_term (fun k => power (h + (k - 1) * d) p) 1 k w
      have r := hurwitz_recurrence p (h * inv d + (k - 1))
      rw [show h + (k - 1) * d = d * (h * inv d + (k - 1)) by grobner, power_mul] at l
      rw [show h * inv d + (k - 1) + 1 = h * inv d + k by grobner] at r
      simp only [progression]; grobner
  rw [show progression p 0 h d = 0 from sum_empty 1 0 _ Rat.sub_self, Rat.add_zero] at this; grobner

theorem powerSum_means (p n : Rat) : Whole n → powerSum p n = hurwitz p (1 + n) - hurwitz p 1 := by
  intro w
  have := progression_means p n 1 1 w (by decide +kernel)
  simpa only [progression, powerSum, power_one, Rat.one_mul, Rat.mul_one, show inv 1 = 1 by decide +kernel,
    Rat.add_comm 1 (_ - 1), Rat.sub_add_cancel] using this

theorem harmonic_means (n : Rat) : Whole n → harmonic n = powerSum (-1) n := fun _ =>
  congrArg (sum 1 n) (funext fun k => by
    rw [show power k (-1) = _ from power_inv k 1, power_nat, Rat.pow_one, Rat.div_def, Rat.one_mul]; rfl)

theorem natural_power (x : Rat) (n : Nat) : power x n - x ^ n = 0 := sub_zero.mpr (power_nat x n)

theorem binomial_product (x : Rat) (k : Nat) : binomial x k - down x k * rgamma (k + 1) = 0 :=
  sub_zero.mpr (binomial_nat x k)

theorem then_zero {p : Prop} [Decidable p] {a b : Rat} (h : p) (g : a = 0) : (if p then a else b) = 0 :=
  (if_pos h).trans g

theorem else_zero {p : Prop} [Decidable p] {a b : Rat} (h : ¬ p) (g : b = 0) : (if p then a else b) = 0 :=
  (if_neg h).trans g

theorem always_zero {p : Prop} [Decidable p] {a b : Rat} (h : a = 0) (g : b = 0) : (if p then a else b) = 0 := by
  split <;> assumption

theorem sub_not_le {x y : Rat} (h : y < x) : ¬ 0 ≤ y - x := mt sub_le.mp (Rat.not_le.mpr h)

theorem unrolling (low : Rat) (rule : (Rat → Rat → Rat) → Rat → Rat → Rat) (n k : Rat) :
    recursion low rule n k = rule (before (recursion low rule) low n) n k := by
  have (d : Nat) : ∀ e n, e ≤ d → (n - low).floor.toNat ≤ e →
      before (unrolled rule low e) low n = before (recursion low rule) low n := by
    induction d using Nat.strongRecOn with
    | ind d ih =>
      intro e n l h; funext i k; simp only [before, ifNonneg]
      refine ite_congr rfl (fun p => ite_congr rfl (fun q => ?_) fun _ => rfl) fun _ => rfl
      have u := Rat.le_floor_iff (x := 0).mpr p
      have v := Rat.floor_monotone (a := i - low + 1) (b := n - low) (by clear ih h u; grind)
      rw [floor_plus_one] at v
      obtain ⟨c, rfl⟩ : ∃ c, e = c + 1 := ⟨e - 1, by omega⟩
      simp only [recursion, unrolled]
      rw [ih c (by omega) c i (by omega) (by omega), ih c (by omega) _ i (by omega) (Nat.le_refl _)]
  exact congrArg (rule · n k) (this _ _ n (Nat.le_refl _) (Nat.le_refl _))

theorem unfolding (low : Rat) (rule : (Rat → Rat → Rat) → Rat → Rat → Rat) (n k : Rat)
    (below : ∀ f i k, ¬ 0 ≤ i - low → rule f i k = 0) :
    recursion low rule n k = rule (fun i k => ifNonneg (n - i - 1) (recursion low rule i k) 0) n k := by
  refine (unrolling low rule n k).trans (congrArg (rule · n k) ?_)
  funext i k
  refine if h : 0 ≤ i - low then if_pos h else (if_neg h).trans (always_zero ?_ rfl).symm
  exact below _ i k h

open Classical in
noncomputable def unproved (P : Rat → Prop) (m : Rat) : Rat :=
  if ∀ x, Whole x → 0 ≤ x → 0 ≤ m - x - 1 → P x then 0 else 1

theorem earlier {P : Rat → Prop} {m : Rat} (h : unproved P m = 0) : ∀ x, Whole x → 0 ≤ x → 0 ≤ m - x - 1 → P x :=
  Classical.byContradiction fun g => absurd ((if_neg g).symm.trans h) (by decide +kernel)

theorem descent (P : Rat → Prop) (step : ∀ x, unproved P x = 0 → P x) (m : Rat) : P m := by
  refine step m (if_pos fun x w h l => ?_)
  obtain ⟨n, rfl⟩ := natural w h
  clear w h l
  induction n using Nat.strongRecOn with
  | ind n ih =>
    refine step _ (if_pos fun x w h g => ?_)
    obtain ⟨i, rfl⟩ := natural w h
    exact ih i (Rat.natCast_lt_natCast.mp (by clear ih step; grind))

theorem floor_is_whole (x : Rat) : Whole x → floor x = x := floor_of_whole

theorem congruence1 (f : Rat → Rat) {a b : Rat} (p : a = b) : f a = f b := p ▸ rfl

theorem congruence2 (f : Rat → Rat → Rat) {a b c d : Rat} (p : a = b) (q : c = d) : f a c = f b d := p ▸ q ▸ rfl

theorem congruence3 (f : Rat → Rat → Rat → Rat) {a b c d x y : Rat} (p : a = b) (q : c = d) (r : x = y) :
    f a c x = f b d y := p ▸ q ▸ r ▸ rfl

theorem congruence4 (f : Rat → Rat → Rat → Rat → Rat) {a b c d x y u v : Rat} (p : a = b) (q : c = d) (r : x = y)
    (s : u = v) : f a c x u = f b d y v := p ▸ q ▸ r ▸ s ▸ rfl

def elsewhere (n : Rat) : Rat := catalan n

theorem catalan_means (n : Rat) : catalan n = ifNonneg n (binomial (2 * n) n / (n + 1)) (elsewhere n) :=
  (ifNonneg_same n _).symm
