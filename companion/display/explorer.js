// Shows the stored picture that matches the sliders of the explorer around this script.
(() => {
  const root = document.currentScript.parentElement;
  const { frames, texts } = JSON.parse(root.querySelector("script[type]").textContent);
  const sliders = [...root.querySelectorAll("input")];
  const picture = root.querySelector("img");
  const show = () => {
    [picture.src, picture.alt] = frames[sliders.map((slider) => slider.value).join()];
    sliders.forEach((slider, i) => {
      const text = texts[i][slider.value];
      slider.nextElementSibling.textContent = text;
      slider.setAttribute("aria-valuetext", text);
    });
  };
  root.addEventListener("input", show);
  show();
})();
