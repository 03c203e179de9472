// The classes that change no power flow, and those that cannot be modelled.
#include "read/network/opendss/builder.hpp"
#include "read/text.hpp"

namespace feedermarket::readers::dss {
namespace {

struct Nothing {};

/// A meter, or data for another kind of study.
class Bystander : public ObjectWith<Nothing> {
 public:
  void set(const Value& /*value*/, Library& /*library*/) override {}
};

/// A fuse, a relay or a recloser. None of them trips in a power flow.
class Protection : public ObjectWith<Nothing> {
 public:
  void set(const Value& value, Library& /*library*/) override {
    if (!is_one_of(value.name(), "action state normal")) return;
    for (const Value& state : value.items()) {
      if (!state.word().starts_with('c')) value.refuse("open the element that it switches with the command Open");
    }
  }
};

class Unsupported : public Bystander {
 public:
  void add_to(Builder& builder) const override {
    builder.refuse("this kind of element cannot be modelled; take it out, or give it enabled=no");
  }
};

class UnsupportedControl : public Bystander {
 public:
  void add_to(Builder& builder) const override {
    if (builder.library().controls_are_on)
      builder.refuse("this kind of control cannot be run; give it enabled=no, or add Set ControlMode=Off");
  }
};

}  // namespace

std::vector<Class> other_classes() {
  std::vector<Class> classes;
  const auto add = [&](std::string_view names, std::unique_ptr<Object> (*make)(const Library&)) {
    for (const std::string_view name : split(names, ' ')) classes.push_back({name, "", make});
  };
  add("energymeter monitor fmonitor sensor spectrum tcc_curve growthshape priceshape tshape dynamicexp",
      make_object<Bystander>);
  add("fuse relay recloser", make_object<Protection>);
  add("isource fault autotrans vccs vsconverter upfc indmach012 gicline gicsource gictransformer windgen generic5",
      make_object<Unsupported>);
  add("invcontrol expcontrol storagecontroller gendispatcher upfccontrol espvlcontrol",
      make_object<UnsupportedControl>);
  return classes;
}

}  // namespace feedermarket::readers::dss
